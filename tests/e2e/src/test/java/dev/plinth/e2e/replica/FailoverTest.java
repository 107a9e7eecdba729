package dev.plinth.e2e.replica;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/**
 * A server on default settings, whose database address is a proxy before a primary and its synchronous standby. Writers
 * and a subscriber run through every fault. The promotion comes last, since it cannot be undone.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FailoverTest {
    private static final String NOTES = "/api/collections/notes/records";
    private static final Duration PROMISED = Duration.ofSeconds(15);
    private static final int WRITERS = 3;

    private static final Set<String> answered = ConcurrentHashMap.newKeySet();
    private static final Set<Integer> statuses = ConcurrentHashMap.newKeySet();
    private static final List<String> announced = new ArrayList<>();
    private static final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private static volatile boolean writing = true;
    private static Standby databases;
    private static DatabaseProxy proxy;
    private static TestServer server;
    private static Client admin;
    private static Socket subscriber;

    @BeforeAll
    static void start() throws IOException {
        databases = Standby.start();
        databases.makeSynchronous();
        proxy = new DatabaseProxy(databases.primary().url());
        server = TestServer.create()
                .with("DATABASE_URL", proxy.url(databases.primary().url()))
                .start();
        admin = server.admin();
        admin.post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "text", "type": "text"}]}""").ok();
        subscriber = Socket.realtime(server, "default", server.adminUser().token());
        subscriber.subscribe("notes");
        write("first").expect(201);
        for (int index = 0; index < WRITERS; index++) {
            threads.execute(() -> {
                while (writing) {
                    statuses.add(write(Scratch.name("steady")).status());
                    LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
                }
            });
        }
    }

    @AfterAll
    static void stop() throws IOException {
        writing = false;
        threads.close();
        subscriber.close();
        server.close();
        proxy.close();
        databases.close();
    }

    @Test
    @Order(1)
    void aDetourToTheStandby() {
        proxy.pointAt(databases.standby().url());
        proxy.cutAll();

        Eventually.passes(() -> write(Scratch.name("refused")).expectError(503, "UNAVAILABLE", "read-only"));
        assertThat(admin.get("/ready").expect(503).text()).contains("read-only");

        assertRecovers("a detour", () -> proxy.pointAt(databases.primary().url()));
    }

    /** New connections work at once, so only the heartbeat tells that the old ones are dead. */
    @Test
    @Order(2)
    void aSilentPrimaryThatStillHoldsARowForALostConnection() {
        proxy.silenceAt("never arrives");
        CompletableFuture<Response> lost = CompletableFuture.supplyAsync(
                () -> admin.patch(NOTES + "/1", Map.of("text", "never arrives")), threads);
        Eventually.holds(
                "the row is locked",
                () -> TestPostgres.query(
                                databases.primary().url(), "SELECT id FROM notes WHERE id = 1 FOR UPDATE SKIP LOCKED")
                        .isEmpty());
        proxy.silenceAll();

        assertRecovers("a silent primary", () -> {
            proxy.pointAt(databases.primary().url());
            lost.join().expect(503);
            Eventually.passes(
                    () -> admin.patch(NOTES + "/1", Map.of("text", "first")).expect(200));
        });
        assertThat(admin.get("/metrics").text()).containsPattern("plinth_database_silences_total\\{.*} [1-9]");
    }

    @Test
    @Order(3)
    void severalHostsAreSearchedForTheOneThatIsWanted() {
        try (DatabaseProxy second = new DatabaseProxy(databases.standby().url())) {
            String standbyFirst = "postgres://plinth@127.0.0.1:" + Scratch.freePort() + "," + second.address() + ","
                    + proxy.address() + "/plinth?application_name=";

            assertThat(landsOn(standbyFirst + "one", true)).isEqualTo("primary");
            assertThat(landsOn(standbyFirst + "two&target_session_attrs=read-write", false))
                    .isEqualTo("primary");
            assertThat(landsOn(standbyFirst + "three", false)).isEqualTo("standby");
            String primaryFirst =
                    "postgres://plinth@" + proxy.address() + "," + second.address() + "/plinth?application_name=";
            assertThat(landsOn(primaryFirst + "four&target_session_attrs=prefer-standby", false))
                    .isEqualTo("standby");
        }
    }

    @Test
    @Order(4)
    void aPromotionAfterThePrimaryHasGoneSilent() throws IOException {
        proxy.silenceAll();
        write(Scratch.name("refused")).expect(503);
        admin.get("/ready").expect(503);
        databases.promote();

        assertRecovers("a promotion", () -> proxy.pointAt(databases.standby().url()));
    }

    private static String landsOn(String url, boolean writes) {
        Settings settings = new Settings(Map.of("DATABASE_URL", url, "REPLICA_MODE", writes ? "master" : "replica"));
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            Store store = Stores.open(vertx, Clock.systemUTC(), StoreSettings.from(settings));
            String sessions = "SELECT FROM pg_stat_activity WHERE query LIKE '%COMMIT%' AND application_name = $1";
            String name = url.replaceFirst(".*application_name=(\\w+).*", "$1");
            boolean onStandby = !TestPostgres.query(databases.standby().url(), sessions, name)
                    .isEmpty();
            boolean onPrimary = !TestPostgres.query(databases.primary().url(), sessions, name)
                    .isEmpty();
            store.close().await();
            assertThat(onStandby).isNotEqualTo(onPrimary);
            return onStandby ? "standby" : "primary";
        } finally {
            vertx.close().await();
        }
    }

    private static void assertRecovers(String fault, Runnable repair) {
        long repaired = System.nanoTime();
        repair.run();
        String mark = Scratch.name("after");
        Eventually.passes(() -> write(mark).expect(201));
        Duration writes = Duration.ofNanos(System.nanoTime() - repaired);
        awaitEventsOf(Set.of(mark));
        Duration events = Duration.ofNanos(System.nanoTime() - repaired);
        System.out.printf(
                "After %s, writes were back in %.1f s and events in %.1f s%n",
                fault, writes.toMillis() / 1e3, events.toMillis() / 1e3);
        assertThat(events).isLessThan(PROMISED);
        Eventually.passes(() -> admin.get("/ready").expect(200));

        Set<String> promised = Set.copyOf(answered);
        awaitEventsOf(promised);
        assertThat(announced).filteredOn(text -> text.startsWith("steady")).doesNotHaveDuplicates();
        assertThat(admin.get(NOTES, "perPage", 10_000).ok().path("items").findValuesAsText("text"))
                .containsAll(promised);
        assertThat(statuses).isSubsetOf(201, 503);
    }

    private static void awaitEventsOf(Set<String> texts) {
        while (!announced.containsAll(texts)) {
            JsonNode event = subscriber.event();
            announced.add(event.at("/data/text").asText());
        }
    }

    private static Response write(String text) {
        Response response = admin.post(NOTES, Map.of("text", text));
        if (response.status() == 201) {
            answered.add(text);
        }
        return response;
    }
}
