package dev.plinth.bench.neighbours;

import static dev.plinth.bench.neighbours.Stage.records;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.plinth.cli.client.ApiClient;
import io.vertx.sqlclient.SqlConnection;
import java.net.http.WebSocket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that keep the database, the subscriptions or the scripts busy. */
final class BusyClients {
    private static final String WALLETS = records("wallets");
    private static final String SLOW_LIST = records("words") + "?filter="
            + ApiClient.encode(IntStream.range(0, 400)
                    .mapToObj(term -> "text ~ 'absent" + term + "'")
                    .collect(joining(" OR ")));

    static final List<Case> CASES = List.of(
            new Case(
                    "slow-lists",
                    "20 lists with 400 `~` terms, then a hang-up",
                    BusyClients::loadWords,
                    BusyClients::hangUp),
            new Case(
                    "flood",
                    "200 anonymous connections list without a pause",
                    BusyClients::loadWords,
                    stage -> stage.repeat(200, () -> stage.anonymous().get(records("words") + "?sort=text"))),
            new Case("subscriptions", "1,000 subscriptions with relation filters", BusyClients::subscribe),
            new Case(
                    "locked-table",
                    "A table is locked, and 50 clients read it",
                    BusyClients::loadWallets,
                    BusyClients::lock),
            new Case(
                    "new-index",
                    "A table of 200,000 rows is indexed while it is read",
                    BusyClients::loadWords,
                    BusyClients::index),
            new Case(
                    "lock-order",
                    "20 batches move a sum between two rows, half in each order",
                    BusyClients::loadWallets,
                    BusyClients::transfer),
            new Case("scripts", "Eight calls of a script that never ends, and an admin's script", BusyClients::spin));

    private BusyClients() {}

    private static void loadWords(Stage stage) {
        stage.once(
                "words",
                () -> stage.sql(
                        "INSERT INTO words (text) SELECT repeat(md5(n::text), 4) FROM generate_series(1, 200000) n"));
    }

    private static void loadWallets(Stage stage) {
        stage.once("wallets", () -> stage.sql("INSERT INTO wallets (sum) VALUES (1000), (1000)"));
    }

    private static String hangUp(Stage stage) {
        stage.holding(
                20,
                stage.neighbour(),
                stage.neighbour().head("GET", SLOW_LIST, 0).getBytes(UTF_8),
                () -> {
                    Stage.pause(stage.span());
                    return "";
                });
        SqlConnection database = stage.connect();
        try {
            String running = "SELECT 1 FROM pg_stat_activity WHERE state = 'active' AND query LIKE '%\"wor' || 'ds\"%'";
            return stage.await(
                    "its queries had ended",
                    () -> database.query(running).execute().await().size() == 0);
        } finally {
            database.close().await();
        }
    }

    private static String subscribe(Stage stage) {
        long author = stage.create("authors", 1, Map.of("bio", "Brief"));
        AtomicInteger made = new AtomicInteger();
        List<WebSocket> sockets = Stream.generate(() -> stage.neighbour()
                        .openRealtime(message -> made.addAndGet(message.contains("\"SUBSCRIBED\"") ? 1 : 0)))
                .limit(10)
                .toList();
        try {
            for (int index = 0; index < 1_000; index++) {
                String message = "{\"type\":\"SUBSCRIBE\",\"collection\":\"notes\",\"filter\":\"author.bio ~ 'x" + index
                        + "'\"}";
                sockets.get(index % sockets.size()).sendText(message, true).join();
            }
            stage.await("all had subscribed", () -> made.get() == 1_000);
            String writes = stage.repeat(1, () -> stage.neighbour().post(records("notes"), Map.of("author", author)));
            return "Writes to their table: " + writes;
        } finally {
            sockets.forEach(WebSocket::abort);
        }
    }

    private static String lock(Stage stage) {
        SqlConnection database = stage.connect();
        database.query("BEGIN; LOCK TABLE wallets").execute().await();
        CompletableFuture<String> reads = CompletableFuture.supplyAsync(
                () -> stage.repeat(50, () -> stage.neighbour().get(WALLETS + "/1")), Thread::startVirtualThread);
        Stage.pause(stage.span());
        database.close().await();
        return reads.join();
    }

    private static String index(Stage stage) {
        Map<String, Object> indexed = Map.of("indexes", List.of(List.of("text")));
        CompletableFuture<Caller.Answer> change = CompletableFuture.supplyAsync(
                () -> stage.admin().send("PATCH", "/api/table_definition/words", indexed), Thread::startVirtualThread);
        String reads = stage.repeat(4, () -> stage.neighbour().get(records("words") + "/1"));
        return "The change: " + Stage.summary(List.of(change.join())) + ". Reads: " + reads;
    }

    private static String transfer(Stage stage) {
        AtomicInteger turn = new AtomicInteger();
        String batches = stage.repeat(20, () -> {
            int from = 1 + turn.incrementAndGet() % 2;
            return stage.neighbour().post("/api/batch", Map.of("requests", List.of(move(from, -1), move(3 - from, 1))));
        });
        long sum = stage.admin()
                .get(WALLETS)
                .json()
                .path("items")
                .valueStream()
                .mapToLong(row -> row.path("sum").asLong())
                .sum();
        return batches + (sum == 2_000 ? "; the sum is kept" : "; **the sum is " + sum + "**");
    }

    private static Map<String, Object> move(int wallet, int amount) {
        return Map.of("method", "PATCH", "url", WALLETS + "/" + wallet, "body", Map.of("sum+", amount));
    }

    private static String spin(Stage stage) {
        Map.of("/spin", "while (true) {}", "/hello", "return 'hello'")
                .forEach((path, code) -> stage.admin()
                        .post("/api/route_definition", Map.of("path", path, "rule", "", "code", code))
                        .json());
        CompletableFuture<String> spinning = CompletableFuture.supplyAsync(
                () -> stage.repeat(8, () -> stage.neighbour().get("/api/spin")), Thread::startVirtualThread);
        Stage.pause(stage.span().dividedBy(6));
        String others = stage.repeat(1, () -> stage.admin().get("/api/hello"));
        return spinning.join() + ". The admin: " + others;
    }
}
