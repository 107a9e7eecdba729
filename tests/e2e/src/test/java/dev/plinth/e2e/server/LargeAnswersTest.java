package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.e2e.server.LargeNotes.Ask;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.Needs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Large values, wide expands and deep pages through every door, under a heap that the data would overflow. Each is
 * answered rightly, or refused with the name of a limit. {@code -Dplinth.seed=N} tries other data and requests.
 */
@Needs(store = {"postgres", "mariadb", "mysql", "mongodb-standalone", "mongodb-replica-set"})
class LargeAnswersTest {
    private static final long SEED = Long.getLong("plinth.seed", 17);
    private static final String NOTES = "/api/collections/notes/records";
    private static final long SURELY_FITS = 2 << 20;
    private static final long NEVER_FITS = 64 << 20;

    private static TestServer server;
    private static User user;
    private static LargeNotes data;

    /** The records of an answer, or else its error. */
    record Outcome(List<JsonNode> notes, JsonNode error) {
        static Outcome of(Response response, String pointer) {
            return response.status() == 200
                    ? new Outcome(response.at(pointer).valueStream().toList(), null)
                    : new Outcome(null, response.json());
        }
    }

    enum Door {
        REST {
            @Override
            Outcome ask(Ask ask) {
                return Outcome.of(
                        user.client()
                                .get(
                                        NOTES,
                                        "sort",
                                        "id",
                                        "page",
                                        ask.page(),
                                        "perPage",
                                        ask.perPage(),
                                        "expand",
                                        ask.expand()),
                        "/items");
            }
        },
        GRAPHQL {
            @Override
            Outcome ask(Ask ask) {
                Response response = user.client().post("/graphql", operation(ask));
                JsonNode error = response.expect(200).at("/errors/0");
                return error.isMissingNode() ? Outcome.of(response, "/data/notes/data") : new Outcome(null, error);
            }
        },
        GRAPHQL_SOCKET {
            @Override
            Outcome ask(Ask ask) {
                try (Socket socket = new Socket(
                        server.url(), "/graphql", handshake -> handshake.subprotocols("graphql-transport-ws"))) {
                    socket.send("connection_init", "payload", Map.of("token", user.token()))
                            .expect("connection_ack");
                    JsonNode answer = socket.send("subscribe", "id", "1", "payload", operation(ask))
                            .next();
                    JsonNode notes = answer.at("/payload/data/notes/data");
                    return notes.isArray()
                            ? new Outcome(notes.valueStream().toList(), null)
                            : new Outcome(null, answer);
                }
            }
        },
        SEARCH {
            @Override
            Outcome ask(Ask ask) {
                Map<String, Object> search = Map.of(
                        "vector",
                        List.of(0, 0),
                        "filter",
                        ask.filter(),
                        "limit",
                        ask.perPage(),
                        "expand",
                        ask.expand());
                Outcome found = Outcome.of(user.client().post("/api/collections/notes/search", search), "/results");
                return found.error() != null
                        ? found
                        : new Outcome(
                                found.notes().stream()
                                        .map(hit -> hit.path("record"))
                                        .toList(),
                                null);
            }
        },
        SCRIPT {
            @Override
            Outcome ask(Ask ask) {
                return Outcome.of(
                        user.client()
                                .post(
                                        "/api/relay",
                                        Map.of("page", ask.page(), "perPage", ask.perPage(), "expand", ask.expand())),
                        "/items");
            }
        },
        REALTIME {
            @Override
            Outcome ask(Ask ask) {
                try (Socket socket = Socket.realtime(server, "default", user.token())) {
                    JsonNode first = socket.send(
                                    "SUBSCRIBE", "collection", "notes", "filter", ask.filter(), "snapshot", true)
                            .next();
                    JsonNode answer = first.path("type").asText().equals("SUBSCRIBED") ? socket.next() : first;
                    return answer.path("type").asText().equals("SNAPSHOT")
                            ? new Outcome(answer.path("items").valueStream().toList(), null)
                            : new Outcome(null, answer);
                }
            }
        };

        abstract Outcome ask(Ask ask);

        /** A snapshot has no expand. */
        Ask fitted(Ask ask) {
            return this == REALTIME ? new Ask(ask.page(), ask.perPage(), 0) : ask;
        }
    }

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .inOwnProcess()
                .with("JAVA_TOOL_OPTIONS", "-Xmx128m -XX:+ExitOnOutOfMemoryError")
                .withSchemaFile("snapshot.json", LargeNotes.SCHEMA)
                .start();
        user = server.newUser();
        data = new LargeNotes(new Random(SEED));
        data.load(server.admin());
        route(
                "/relay",
                "return ctx.db.collection('notes').getList(ctx.body.page, ctx.body.perPage, {sort: 'id', expand: ctx.body.expand})");
    }

    @AfterEach
    void holdsNothingAfterwards() {
        assertThat(server.process()
                        .output()
                        .lines()
                        .filter(line -> line.contains("OutOf") && !line.startsWith("Picked up"))
                        .limit(1))
                .isEmpty();
        Eventually.passes(
                () -> assertThat(server.admin().get("/metrics").text()).contains("plinth_heap_budget_used_bytes 0\n"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @EnumSource
    void eachRequestIsAnsweredOrRefusedByName(Door door) {
        Random random = new Random(SEED + door.name().hashCode());
        Stream.concat(
                        Stream.of(Ask.ONE_NOTE, Ask.EVERYTHING),
                        Stream.generate(() -> Ask.random(random)).limit(8))
                .map(door::fitted)
                .forEach(ask -> {
                    Outcome outcome = door.ask(ask);
                    long size = data.sizeOf(ask);
                    if (outcome.error() == null) {
                        assertThat(size).as("%s", ask).isLessThan(NEVER_FITS);
                        data.check(ask, outcome.notes());
                    } else {
                        assertThat(size).as("%s: %s", ask, outcome.error()).isGreaterThan(SURELY_FITS);
                        assertThat(outcome.error().toString())
                                .contains("LIMIT_EXCEEDED")
                                .containsPattern("MAX_[A-Z_]+");
                    }
                });
    }

    @Test
    void manyAtOnceShareOneBudget() {
        Random random = new Random(SEED);
        try (ExecutorService clients = Executors.newFixedThreadPool(12)) {
            Stream.generate(() -> {
                        Door door = Door.values()[random.nextInt(Door.values().length)];
                        Ask ask = door.fitted(Ask.random(random));
                        return CompletableFuture.runAsync(() -> expectAnswerOrLimit(ask, door.ask(ask)), clients);
                    })
                    .limit(36)
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    @Test
    void oneRowThatJoinsMakeTooWideIsRefusedBeforeItIsDecoded() {
        String chains = "/api/collections/chains/records";
        server.admin()
                .post(chains + "?fields=id", Map.of("text", "c".repeat(6 << 20)))
                .ok();
        server.admin().patch(chains + "/1?fields=id", Map.of("next", 1)).ok();

        server.admin().get(chains + "/1", "expand", "next.".repeat(6) + "next").expectError(400, "LIMIT_EXCEEDED");

        assertThat(server.admin().get(chains + "/1").at("/text").asText()).hasSize(6 << 20);
    }

    @Test
    void anExportLargerThanTheHeapIsStreamedWhole() {
        Response file = user.client()
                .get("/api/collections/notes/export", "format", "jsonl", "sort", "id", "fields", "id,body,author.bio")
                .expect(200);

        assertThat(file.bytes().length).isGreaterThan(128 << 20);
        List<String> lines = file.text().lines().toList();
        assertThat(lines).hasSize(LargeNotes.COUNT);
        for (int id = 1; id <= LargeNotes.COUNT; id++) {
            JsonNode line = Json.read(lines.get(id - 1));
            assertThat(line.path("body").asText().equals(data.body(id)))
                    .as("note %d", id)
                    .isTrue();
        }
    }

    @Test
    void aWriteWhoseAnswerIsTooLargeWritesNothing() {
        Map<String, Object> update =
                Map.of("method", "PATCH", "url", NOTES + "/1?expand=author.notes", "body", Map.of("mark", 5));

        user.client()
                .post("/api/batch", Map.of("requests", Collections.nCopies(200, update)))
                .expectError(400, "LIMIT_EXCEEDED", "MAX_RESPONSE_SIZE");

        assertThat(user.client().get(NOTES + "/1").at("/mark").isNull()).isTrue();
    }

    @Test
    void aScriptCannotHoardAnswersOrGiveBackAFlood() {
        route("/hoard", "await Promise.all(Array.from({length: 500}, () => ctx.db.collection('notes').getOne(2)))");
        route("/flood", "return Array.from({length: 2e6}, () => [])");

        user.client().post("/api/hoard", Map.of()).expectError(500, "SCRIPT_FAILED", "SCRIPT_MEMORY");
        user.client().post("/api/flood", Map.of()).expectError(400, "LIMIT_EXCEEDED", "MAX_RESPONSE_SIZE");
    }

    @Test
    void answersThatAreNeverReadGiveWayToAnotherClient() throws IOException {
        Ask large = data.askFor(8 << 20);
        String request = "GET %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: %s\r\n\r\n"
                .formatted(
                        Client.path(NOTES, "sort", "id", "perPage", large.perPage()),
                        server.newUser().token());
        List<java.net.Socket> stalled = new ArrayList<>();
        try {
            String status;
            do {
                java.net.Socket socket =
                        new java.net.Socket(server.url().getHost(), server.url().getPort());
                stalled.add(socket);
                socket.setReceiveBufferSize(4096);
                socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
                status = new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8);
            } while (status.equals("HTTP/1.1 200") && stalled.size() < 30);
            assertThat(status).isEqualTo("HTTP/1.1 503");

            Outcome other = Door.REST.ask(large);
            assertThat(other.error()).isNull();
            data.check(large, other.notes());
        } finally {
            for (java.net.Socket socket : stalled) {
                socket.close();
            }
        }
    }

    private static void expectAnswerOrLimit(Ask ask, Outcome outcome) {
        if (outcome.error() == null) {
            data.check(ask, outcome.notes());
        } else {
            assertThat(outcome.error().toString())
                    .containsPattern("LIMIT_EXCEEDED|OVERLOADED|\"code\":1013")
                    .containsPattern("MAX_[A-Z_]+|-Xmx");
        }
    }

    private static Map<String, String> operation(Ask ask) {
        return Map.of(
                "query",
                "{ notes(sort: \"id\", page: %d, limit: %d) { data { %s } } }"
                        .formatted(ask.page(), ask.perPage(), ask.selectionSet()));
    }

    private static void route(String path, String code) {
        server.admin()
                .post(
                        "/api/route_definition",
                        Map.of("method", "POST", "path", path, "rule", "", "code", code, "timeoutMs", 60_000))
                .ok();
    }
}
