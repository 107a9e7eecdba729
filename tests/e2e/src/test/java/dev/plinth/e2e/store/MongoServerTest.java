package dev.plinth.e2e.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.testkit.LoopbackCertificate;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.buffer.Buffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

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

    /** The query engine refuses so when a hook needs a transaction of its own. */
    @Test
    void workThatIsItselfRefusedAsContendedIsNotRepeated() {
        AtomicInteger attempts = new AtomicInteger();
        try (OpenStore open = new OpenStore(server.databaseUrl())) {
            assertThatThrownBy(() -> open.store.records().transact(_ -> {
                        throw ErrorCode.CONTENDED.because("Attempt " + attempts.incrementAndGet());
                    }))
                    .hasMessage("Attempt 1");
        }
    }

    @Test
    void neverTakesOverACollectionThatItDidNotCreate() {
        String name = Scratch.name("theirs");
        MongoConnections direct = new MongoConnections(OpenStore.VERTX, OpenStore.settings(server.databaseUrl()), 1);
        direct.commands().insert(name, List.of(new Document("kept", true)));

        server.admin().post(TABLES, Map.of("name", name)).expectError(409, "CONFLICT", "did not create");

        assertThat(direct.commands().find(name, new Document("kept", true))).hasSize(1);
        direct.close();
    }

    @Test
    void aUrlOrAServerThatWillNotDoIsRefusedWithTheReason() {
        String url = TestStore.current().newDatabase();
        try (DatabaseProxy old = new DatabaseProxy(url)) {
            old.onAnswer(MongoServerTest::asVersion5);

            assertThatThrownBy(() -> new OpenStore(old.url(url))).hasMessageContaining("MongoDB 6.0 or newer");
            assertThatThrownBy(() -> new OpenStore("mongodb://user:secret@" + old.address() + "/"))
                    .hasMessageContaining("with a database")
                    .hasMessageNotContaining("secret");
            assertThatThrownBy(() -> new OpenStore(url + "&tlsAllowInvalidCertificates=true"))
                    .hasMessageContaining("tlsCAFile");
        }
    }

    @Test
    void aServerIsVerifiedByItsAuthority() {
        LoopbackCertificate certificate = LoopbackCertificate.shared();
        String url = TestStore.current().newDatabase();
        try (DatabaseProxy secured = DatabaseProxy.requiringTls(url, certificate);
                OpenStore verified =
                        new OpenStore(secured.url(url) + "&tlsCAFile=" + Client.encode(certificate.certificate()))) {
            assertThat(verified.store.records().outbox().installation()).isNotEmpty();
            assertThatThrownBy(() -> new OpenStore(secured.url(url) + "&tls=true&serverSelectionTimeoutMS=300"))
                    .hasMessageContaining("Cannot use the database");
        }
    }

    /** Puts the wire version of MongoDB 5.0 into an answer to {@code hello}. */
    private static Buffer asVersion5(Buffer answer) {
        String key = "maxWireVersion\0";
        int at = answer.toString(StandardCharsets.ISO_8859_1).indexOf(key);
        return at < 0 ? answer : answer.setIntLE(at + key.length(), 13);
    }

    private static String logOfOpening() {
        return CapturedLog.during(() -> new OpenStore(TestStore.current().newDatabase()).close());
    }
}
