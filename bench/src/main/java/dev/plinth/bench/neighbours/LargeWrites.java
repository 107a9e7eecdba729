package dev.plinth.bench.neighbours;

import static dev.plinth.bench.neighbours.Stage.records;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.json.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** Writes, and the background work that follows from them, over more data than the heap holds. */
final class LargeWrites {
    private static final int ROWS = 600;
    private static final int MEGABYTE = 1 << 20;

    static final List<Case> CASES = List.of(
            new Case(
                    "expiry",
                    "600 rows of 1 MB reach their `ttl` together",
                    stage -> stage.create("drafts", ROWS, Map.of("text", "note".repeat(MEGABYTE / 4))),
                    LargeWrites::expire),
            new Case(
                    "keyword-index",
                    "A keyword index over 600 rows of 1 MB",
                    stage -> stage.create("essays", ROWS, Map.of("text", Stage.prose(MEGABYTE))),
                    LargeWrites::index),
            new Case(
                    "cascade",
                    "Deleting the parent of 100,000 rows of 3 KB",
                    LargeWrites::loadFamily,
                    LargeWrites::cascade),
            new Case(
                    "exponents",
                    "3 MB of `1e300` in a JSON column",
                    stage -> post(stage, 1, ("{\"doc\":[" + "1e300,".repeat(MEGABYTE / 2) + "0]}").getBytes(UTF_8))),
            new Case(
                    "large-bodies",
                    "Eight bodies of 15 MB at once",
                    stage -> post(stage, 8, Json.bytes(Map.of("text", "b".repeat(15 * MEGABYTE))))),
            new Case(
                    "mixed",
                    "Large bodies, patches, pages and exports at once",
                    LargeAnswers::loadBooks,
                    LargeWrites::mix));

    private LargeWrites() {}

    private static String post(Stage stage, int clients, byte[] body) {
        return stage.repeat(clients, () -> stage.neighbour().post(records("books"), body));
    }

    private static String mix(Stage stage) {
        byte[] body = Json.bytes(Map.of("text", "b".repeat(12 * MEGABYTE)));
        AtomicInteger turn = new AtomicInteger();
        return stage.repeat(16, () -> {
            int next = turn.incrementAndGet();
            return switch (next % 4) {
                case 0 -> stage.neighbour().post(records("books"), body);
                case 1 ->
                    stage.neighbour().send("PATCH", records("books") + "/" + (2 + next % 28), Map.of("doc", next));
                case 2 -> stage.neighbour().get(records("books") + "?perPage=4");
                default -> stage.neighbour().get("/api/collections/books/export?filter=id%3C4");
            };
        });
    }

    private static String expire(Stage stage) {
        stage.sql("UPDATE drafts SET expires = now()");
        return stage.await("all were deleted", () -> count(stage, records("drafts") + "?fields=id&perPage=1") == 0);
    }

    private static String index(Stage stage) {
        stage.admin()
                .send("PATCH", "/api/collections/essays", Map.of("search", Map.of("fields", List.of("text"))))
                .json();
        return stage.await(
                "all could be found",
                () -> count(stage, records("essays") + "?search=w7919&fields=id&perPage=1") == ROWS);
    }

    private static void loadFamily(Stage stage) {
        stage.create("parents", 1, Map.of("text", "A parent"));
        stage.sql(
                "INSERT INTO children (text, \"parentId\") SELECT repeat('kid', 1000), 1 FROM generate_series(1, 100000)");
    }

    private static String cascade(Stage stage) {
        Caller.Answer answer = stage.neighbour().send("DELETE", records("parents") + "/1", new byte[0]);
        Stage.pause(stage.span());
        return Stage.summary(List.of(answer)) + "; " + count(stage, records("children") + "?fields=id&perPage=1")
                + " rows left";
    }

    /** Less than 0 while the server cannot say. */
    private static long count(Stage stage, String list) {
        Caller.Answer answer = stage.admin().get(list);
        return answer.succeeded() ? answer.json().path("totalItems").asLong() : -1;
    }
}
