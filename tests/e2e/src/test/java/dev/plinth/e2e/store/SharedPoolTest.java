package dev.plinth.e2e.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestMySql;
import dev.plinth.testkit.database.TestPostgres;
import dev.plinth.testkit.database.TestStore;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What one client's slow or abandoned work, and one table's lock, leave for everyone else. */
@Tag(TestStore.EVERY_STORE)
class SharedPoolTest {
    private static final String OPEN =
            "\"listRule\": \"\", \"viewRule\": \"\", \"createRule\": \"\", \"updateRule\": \"\", \"deleteRule\": \"\"";
    private static final String BOOKS = "/api/collections/books/records";
    private static final String NOTES = "/api/collections/notes/records";
    private static final String CANCELLED = "plinth_bus_call_duration_seconds_count\\{.*status=\"499\".*";
    private static final String WAITING = "plinth_pool_waiting\\{.*type=\"(sql|mongodb)\".*";

    private static TestServer server;
    private static User greedy;
    private static User bystander;

    private final List<java.net.Socket> unanswered = new ArrayList<>();
    private SqlConnection locker;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .with("DATABASE_POOL_SIZE", "3")
                .with("DATABASE_POOL_WAIT", "10m")
                .with("STATEMENT_TIMEOUT", "10m")
                .with("MAX_RESPONSE_SIZE", "1MB")
                .with("VIEW_TIMEOUT", "10m")
                .start();
        String views = TestStore.current().name().startsWith("mongodb")
                ? "[]"
                : "[{\"slug\": \"all\", \"sql\": \"SELECT id, body FROM books\"}]";
        define("books", "\"columns\": [{\"name\": \"body\", \"type\": \"text\"}], \"views\": " + views);
        define("notes", "\"columns\": [{\"name\": \"body\", \"type\": \"text\"}]");
        greedy = server.newUser();
        bystander = server.newUser();
        server.admin().post(BOOKS, Map.of("body", "first")).ok();
        server.admin().post(NOTES, Map.of("body", "first")).ok();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void release() throws IOException {
        hangUp();
        unlock();
    }

    @Test
    void slowListsLeaveRoomForOthersAndEndWhenTheirClientGoes() throws IOException {
        define("tomes", "\"columns\": [{\"name\": \"body\", \"type\": \"text\"}]");
        for (int hundred = 0; hundred < 10; hundred++) {
            batch(Collections.nCopies(100, write("POST", "tomes/records", Map.of("body", "é".repeat(2_000)))))
                    .ok();
        }
        String filter = IntStream.range(0, 400)
                .mapToObj(term -> "body ~ 'éééé" + term + "'")
                .collect(Collectors.joining(" OR "));
        double cancelled = sum(CANCELLED);

        for (int list = 0; list < 20; list++) {
            send("GET", Client.path("/api/collections/tomes/records", "filter", filter), null, "");
        }
        Eventually.holds("the lists queue", () -> sum(WAITING) >= 10);

        assertThat(bystander
                        .client()
                        .get("/api/collections/tomes/records", "fields", "id")
                        .at("/totalItems")
                        .asInt())
                .isEqualTo(1_000);
        assertServed(bystander.client());
        server.login(bystander.email(), bystander.password());
        assertThat(sum(WAITING)).isGreaterThanOrEqualTo(10);

        // A slow machine has answered some lists by now, and one that is running may still finish before it is stopped.
        int open = 20 - answered();
        hangUp();
        Eventually.passes(() -> {
            assertThat(sum(WAITING)).isZero();
            assertThat(sum(CANCELLED) - cancelled).isBetween(open - 3.0, (double) open);
        });

        server.anonymous()
                .get("/api/collections/tomes/records", "filter", "body ~ 'é'", "perPage", 1_000)
                .expectError(400, "LIMIT_EXCEEDED", "MAX_RESPONSE_SIZE");
        assertServed(server.anonymous());
    }

    /** Behind the lock nothing ends by itself, so whatever ends was stopped at the database. */
    @Test
    void aReadIsStoppedAtEveryDoorAndNoOtherStatementWithIt() throws IOException {
        lockBooks();
        double cancelled = sum(CANCELLED);
        CompletableFuture<Response> patient = inBackground(
                        1, _ -> bystander.client().get(BOOKS, "search", "first"))
                .getFirst();
        send("GET", BOOKS + "?search=x", greedy, "");
        send("GET", BOOKS + "/1", greedy, "");
        send("GET", BOOKS + "/views/all", greedy, "");
        send("POST", "/graphql", greedy, "{\"query\": \"{ books { data { id } } }\"}");
        Eventually.holds(
                "all have arrived", () -> sum(WAITING) + sum("plinth_pool_in_use\\{.*records.*\"sql\".*") >= 5);

        hangUp();
        Eventually.passes(() -> assertThat(sum(CANCELLED)).isEqualTo(cancelled + 4));
        Eventually.passes(
                () -> assertThat(sum("plinth_http.*_count.*views.*499.*")).isOne());
        assertServed(greedy.client());
        assertThat(patient).isNotDone();
        unlock();
        assertThat(patient.join().at("/totalItems").asInt()).isOne();
    }

    @Test
    void aLockedTableDelaysNoOther() {
        List<Client> clients = List.of(greedy.client(), bystander.client(), server.admin(), server.anonymous());
        lockBooks();
        List<CompletableFuture<Response>> waiting = inBackground(80, turn -> {
            Client client = clients.get(turn % 4);
            return switch (turn / 4 % 5) {
                case 0 -> client.get(BOOKS + "/1");
                case 1 -> client.get(BOOKS, "sort", "id");
                case 2 -> client.post(BOOKS, Map.of("body", "more"));
                case 3 -> client.patch(BOOKS + "/1", Map.of("body", "first"));
                default -> client.get(BOOKS + "/views/all");
            };
        });
        inBackground(20, _ -> greedy.client().get(NOTES + "/1"))
                .forEach(behind -> behind.join().ok());
        Eventually.holds("they queue", () -> sum(WAITING) >= 50);

        try (Socket socket = Socket.realtime(server, "default", greedy.token())) {
            socket.subscribe("notes");
            clients.forEach(SharedPoolTest::assertServed);
            assertThat(socket.event().toString()).contains("served");
        }
        server.login(greedy.email(), greedy.password());
        define("later", "\"columns\": []");
        server.anonymous().get("/ready").expect(200);
        assertThat(waiting).noneMatch(CompletableFuture::isDone);
        unlock();
        waiting.forEach(answer -> answer.join().ok());
    }

    @Test
    void batchesThatNameTheSameRowsInDifferentOrdersAllSucceed() {
        String sums = "\"columns\": [{\"name\": \"total\", \"type\": \"int\"}]";
        define("checking", sums);
        define("savings", sums);
        List<String> rows = List.of("checking/records/1", "checking/records/2", "savings/records/1");
        rows.forEach(row -> server.admin()
                .post("/api/collections/" + row.replaceFirst("/\\d$", ""), Map.of("total", 0))
                .ok());

        inBackground(
                        30,
                        turn -> batch(List.of(
                                write("PATCH", rows.get(turn % 3), Map.of("total+", -(turn % 3 + 1))),
                                write(
                                        "PATCH",
                                        rows.get((turn % 3 + 1 + turn % 2) % 3),
                                        Map.of("total+", turn % 3 + 1)))))
                .forEach(answer -> answer.join().ok());

        assertThat(rows)
                .map(row -> server.admin()
                        .get("/api/collections/" + row)
                        .at("/total")
                        .asInt())
                .containsExactly(15, 0, -15);
    }

    @Test
    void soDoUpsertsOfNewRowsAndNestedWrites() {
        define("counters", """
                "columns": [{"name": "id", "type": "varchar", "isPrimary": true},
                  {"name": "total", "type": "int", "defaultValue": 0}]""");
        define("pairs", """
                "columns": [], "relations": [
                  {"propertyName": "one", "type": "many-to-one", "targetTable": "counters"},
                  {"propertyName": "other", "type": "many-to-one", "targetTable": "counters"}]""");
        IntFunction<List<String>> order = turn -> turn % 2 == 0 ? List.of("a", "b") : List.of("b", "a");

        inBackground(
                        20,
                        turn -> batch(order.apply(turn).stream()
                                .map(id -> write("PUT", "counters/records", Map.of("id", id)))
                                .toList()))
                .forEach(answer -> answer.join().ok());
        inBackground(
                        20,
                        turn -> greedy.client()
                                .post(
                                        "/api/collections/pairs/records",
                                        Map.of(
                                                "one",
                                                        Map.of(
                                                                "id",
                                                                order.apply(turn)
                                                                        .getFirst(),
                                                                "total+",
                                                                1),
                                                "other",
                                                        Map.of(
                                                                "id",
                                                                order.apply(turn)
                                                                        .getLast(),
                                                                "total+",
                                                                1))))
                .forEach(answer -> answer.join().ok());

        assertThat(server.admin().get("/api/collections/counters/records").ok().findValuesAsText("total"))
                .isEqualTo(Collections.nCopies(2, "20"));
    }

    private static void assertServed(Client client) {
        String note = NOTES + "/" + client.post(NOTES, Map.of("body", "served")).at("/id");
        client.patch(note, Map.of("body", "changed")).ok();
        assertThat(client.get(note).at("/body").asText()).isEqualTo("changed");
        assertThat(client.get(NOTES, "search", "changed").at("/totalItems").asInt())
                .isOne();
        client.delete(note).expect(204);
    }

    private static void define(String name, String rest) {
        server.admin()
                .post("/api/table_definition", "{\"name\": \"%s\", %s, %s}".formatted(name, OPEN, rest))
                .ok();
    }

    private static Map<String, Object> write(String method, String path, Map<String, ?> body) {
        return Map.of("method", method, "url", "/api/collections/" + path, "body", body);
    }

    private static Response batch(List<Map<String, Object>> writes) {
        return greedy.client().post("/api/batch", Map.of("requests", writes));
    }

    private static List<CompletableFuture<Response>> inBackground(int count, IntFunction<Response> request) {
        return IntStream.range(0, count)
                .mapToObj(turn -> CompletableFuture.supplyAsync(() -> request.apply(turn), Thread::startVirtualThread))
                .toList();
    }

    private static double sum(String series) {
        return server.admin()
                .get("/metrics")
                .text()
                .lines()
                .filter(line -> line.matches(series))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    /** @param user null for an anonymous client */
    private void send(String method, String path, User user, String body) throws IOException {
        java.net.Socket socket =
                new java.net.Socket(server.url().getHost(), server.url().getPort());
        unanswered.add(socket);
        String token = user == null ? "" : "authorization: Bearer " + user.token() + "\r\n";
        socket.getOutputStream()
                .write((method + " " + path + " HTTP/1.1\r\nhost: localhost\r\n" + token
                                + "content-type: application/json\r\ncontent-length: " + body.length() + "\r\n\r\n"
                                + body)
                        .getBytes(UTF_8));
    }

    private int answered() throws IOException {
        int count = 0;
        for (java.net.Socket socket : unanswered) {
            count += socket.getInputStream().available() > 0 ? 1 : 0;
        }
        return count;
    }

    private void hangUp() throws IOException {
        for (java.net.Socket socket : unanswered) {
            socket.close();
        }
    }

    private void lockBooks() {
        TestStore.current().assumeIs("postgres", "mariadb", "mysql");
        boolean postgres = server.databaseUrl().startsWith("postgres");
        locker = postgres ? TestPostgres.connect(server.databaseUrl()) : TestMySql.connect(server.databaseUrl());
        locker.query(postgres ? "BEGIN; LOCK TABLE books" : "LOCK TABLES books WRITE")
                .execute()
                .await();
    }

    private void unlock() {
        if (locker != null) {
            locker.close().await();
            locker = null;
        }
    }
}
