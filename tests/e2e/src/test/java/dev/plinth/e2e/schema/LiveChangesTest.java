package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestPostgres;
import dev.plinth.testkit.database.TestStore;
import io.vertx.sqlclient.SqlConnection;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LiveChangesTest {
    private static final String RECORDS = "/api/collections/t/records";
    private static final String TABLE =
            "{'name':'t','columns':[{'name':'steady','type':'text'},{'name':'a','type':'int','defaultValue':5}]}";

    @Test
    void readersAndWritersNoticeNothing() {
        Schemas schema = Schemas.inNewDatabase();
        schema.create(TABLE);
        schema.insert("t", "{}");
        AtomicBoolean running = new AtomicBoolean(true);
        AtomicInteger written = new AtomicInteger(1);
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Void>> workers = IntStream.range(0, 4)
                    .mapToObj(_ -> CompletableFuture.runAsync(
                            () -> {
                                while (running.get()) {
                                    schema.insert("t", "{'steady':'x'}");
                                    written.incrementAndGet();
                                    schema.client().get(RECORDS + "/1").ok();
                                    schema.client().get(RECORDS).ok();
                                    schema.client()
                                            .patch(RECORDS + "/1", Map.of("steady", "y"))
                                            .ok();
                                }
                            },
                            threads))
                    .toList();
            List<Runnable> changes = List.of(
                    () -> schema.changeField("t", "a", "{'name':'b'}").ok(),
                    () -> schema.changeField("t", "b", "{'type':'varchar','defaultValue':'5'}")
                            .ok(),
                    () -> schema.patch("t", "{'columns':[{'name':'steady'},{'name':'b'},{'name':'c','type':'uuid'}]}")
                            .ok(),
                    () -> schema.changeField("t", "id", "{'type':'bigint'}").ok(),
                    () -> schema.changeField("t", "b", "{'type':'decimal'}").ok());
            try {
                for (Runnable change : changes) {
                    int before = written.get();
                    change.run();
                    Eventually.holds(
                            "writes go on",
                            () -> written.get() > before + 8 || workers.stream().anyMatch(CompletableFuture::isDone));
                }
            } finally {
                running.set(false);
            }
            workers.forEach(CompletableFuture::join);
        }
        assertThat(schema.client()
                        .get(RECORDS, "filter", "b = 5")
                        .at("/totalItems")
                        .asInt())
                .isEqualTo(written.get());
    }

    @Test
    void nodesStartTogetherAndServeEachOthersChangesAtOnce() {
        String url = TestStore.current().newDatabase();
        List<TestServer> nodes = Stream.generate(() -> TestServer.create()
                        .with("DATABASE_URL", url)
                        .with("DATABASE_POOL_SIZE", "1")
                        .withSchemaFile("snapshot.json", text("{'seeded':{}}"))
                        .withSchemaFile("default-data.json", text("{'seeded':{}}")))
                .limit(2)
                .toList();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            nodes.stream()
                    .map(node -> CompletableFuture.runAsync(node::start, threads))
                    .toList()
                    .forEach(CompletableFuture::join);
            Schemas first = new Schemas(nodes.getFirst().admin());
            Schemas second = new Schemas(nodes.getLast().admin());
            assertThat(second.rows("seeded")).hasSize(1);

            first.create(TABLE);
            second.insert("t", "{}");
            second.client().get(RECORDS + "/1").ok();
            Response challenge = first.client().delete(Schemas.TABLES + "/t").expect(422);
            Schemas.withPair(second.client(), challenge)
                    .delete(Schemas.TABLES + "/t")
                    .ok();
            second.create("{'name':'t','columns':[{'name':'id','type':'varchar','isPrimary':true}]}");
            second.insert("t", "{'id':'1'}");
            assertThat(second.client().get(RECORDS + "/1").ok().get("id").isTextual())
                    .isTrue();
            assertThat(first.client().get(RECORDS + "/1").ok().get("id").isTextual())
                    .isTrue();
        } finally {
            nodes.forEach(TestServer::close);
        }
    }

    @Test
    void aChangeWaitsOutALongTransactionAndAKillLeavesItUndone() {
        try (TestServer server = TestServer.create()
                .inOwnProcess()
                .withSchemaFile("snapshot.json", text("{'t':" + TABLE + ",'held':{}}"))
                .start()) {
            Schemas schema = new Schemas(server.admin());
            schema.insert("t", "{}");
            JsonNode before = schema.get("t");
            ObjectNode change = schema.withField("t", "a", "{'name':'b','type':'bigint'}");
            change.withArrayProperty("relations")
                    .add(Schemas.json("{'propertyName':'held','type':'many-to-one','targetTable':'held'}"));

            // The foreign key is the last step, so the change is held up with the rest of it done.
            SqlConnection holder = TestPostgres.connect(server.databaseUrl());
            holder.query("BEGIN; INSERT INTO held DEFAULT VALUES").execute().await();
            CompletableFuture<Response> answer =
                    CompletableFuture.supplyAsync(() -> schema.patchConfirmed("t", change));
            awaitHeldUp(server);
            assertThat(schema.values("t", "a")).containsExactly("5");
            awaitHeldUp(server);
            server.process().kill();
            holder.close().await();
            assertThatThrownBy(answer::join).hasCauseInstanceOf(UncheckedIOException.class);

            server.start();
            assertThat(schema.get("t")).isEqualTo(before);
            assertThat(schema.values("t", "a")).containsExactly("5");
            schema.patchConfirmed("t", change).ok();
            assertThat(schema.values("t", "b")).containsExactly("5");
        }
    }

    private static void awaitHeldUp(TestServer server) {
        Eventually.holds(
                "the change waits for its lock",
                () -> !server.sql("SELECT FROM pg_locks WHERE NOT granted AND relation = 'held'::regclass")
                        .isEmpty());
    }
}
