package dev.plinth.e2e.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoCollection;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.StoredData;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** What is particular to MongoDB, as a user meets it. The scenario {@code mongo.txt} has more. */
@Tag(TestStore.EVERY_STORE)
@Needs(store = {"mongodb-standalone", "mongodb-replica-set"})
class MongoServerTest {
    private static final String TABLES = "/api/table_definition";

    private final TestServer server = TestServer.shared();

    @Test
    @Needs(store = "mongodb-standalone")
    void aStandaloneServerSaysWhatIsWeakerAndRefusesABackup() {
        Path archive = Scratch.folder().resolve("backup.zip");

        assertThat(logOfOpening()).contains("standalone", "no transactions", "backups are refused");
        server.cli().run("backup", "-o", archive).expectFailure("standalone MongoDB", "replica set");
        assertThat(archive).doesNotExist();
    }

    @Test
    @Needs(store = "mongodb-replica-set")
    void aReplicaSetGetsNoWarning() {
        assertThat(logOfOpening()).doesNotContain("standalone");
    }

    @Test
    void aLimitOfTheServerIsNamedAndNothingIsKept() {
        Client admin = server.adminInNewDatabase();
        List<String> names =
                IntStream.range(0, 32).mapToObj(index -> "c" + index).toList();
        List<?> columns =
                names.stream().map(name -> Map.of("name", name, "type", "text")).toList();

        admin.post(
                        TABLES,
                        Map.of(
                                "name",
                                "t",
                                "columns",
                                columns,
                                "uniques",
                                names.stream().map(List::of).toList()))
                .expectError(400, "LIMIT_EXCEEDED", "more indexes than MongoDB allows");
        admin.post(TABLES, Map.of("name", "t", "columns", columns)).ok();
        admin.get("/api/t", "filter", "c0 ~ '" + ".".repeat(4_001) + "'").expectError(400, "LIMIT_EXCEEDED", "4000");
        admin.post("/api/t", Map.of("c0", "é" + "x".repeat(9 << 20))).expectError(400, "LIMIT_EXCEEDED", "16 MB");

        assertThat(admin.get("/api/t").ok().get("data")).isEmpty();
    }

    @Test
    void neverTakesOverACollectionThatItDidNotCreate() {
        String name = Scratch.name("theirs");
        ConnectionString url = new ConnectionString(server.databaseUrl());
        try (MongoClient direct = MongoClients.create(url)) {
            MongoCollection<Document> theirs =
                    direct.getDatabase(url.getDatabase()).getCollection(name);
            Mono.from(theirs.insertOne(new Document("kept", true))).block();

            server.admin().post(TABLES, Map.of("name", name)).expectError(409, "CONFLICT", "did not create");

            assertThat(Mono.from(theirs.countDocuments(new Document("kept", true)))
                            .block())
                    .isEqualTo(1);
        }
    }

    private static String logOfOpening() {
        return CapturedLog.during(() -> new StoredData(TestStore.current().newDatabase()).close());
    }
}
