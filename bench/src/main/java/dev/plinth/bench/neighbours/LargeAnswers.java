package dev.plinth.bench.neighbours;

import static dev.plinth.bench.neighbours.Stage.records;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;

/** Reads whose answers are far larger than the heap. */
final class LargeAnswers {
    private static final int CLIENTS = 4;
    private static final String NESTED =
            "{ notes(limit: 100) { data { author { bio notes(limit: 100) { author { bio } } } } } }";

    static final List<Case> CASES = List.of(
            new Case(
                    "expand",
                    "100 notes, each with 100 copies of an author of 100 KB",
                    LargeAnswers::loadNotes,
                    stage -> list(stage, records("notes") + "?expand=author.notes.author&perPage=100")),
            new Case(
                    "graphql",
                    "The same in GraphQL",
                    LargeAnswers::loadNotes,
                    stage -> stage.repeat(CLIENTS, () -> stage.neighbour().post("/graphql", Map.of("query", NESTED)))),
            new Case(
                    "many-rows",
                    "A page of 10,000 rows of 30 KB",
                    LargeAnswers::loadPages,
                    stage -> list(stage, records("pages") + "?perPage=10000")),
            new Case(
                    "large-rows",
                    "A page of 30 rows of 8 MB",
                    LargeAnswers::loadBooks,
                    stage -> list(stage, records("books") + "?perPage=30")),
            new Case(
                    "wide-row",
                    "One row of 8 MB, joined to itself seven times",
                    LargeAnswers::loadBooks,
                    stage -> list(stage, records("books") + "/1?expand=" + "sequel.".repeat(6) + "sequel")),
            new Case(
                    "exports",
                    "Four exports of 300 MB",
                    LargeAnswers::loadPages,
                    stage -> list(stage, "/api/collections/pages/export?format=jsonl")),
            new Case(
                    "unread",
                    "200 answers of 3 MB that are never read",
                    LargeAnswers::loadPages,
                    stage -> StalledConnections.stall(
                            stage,
                            200,
                            stage.neighbour()
                                    .head("GET", records("pages") + "?perPage=100", 0)
                                    .getBytes(UTF_8))));

    private LargeAnswers() {}

    static void loadPages(Stage stage) {
        stage.once(
                "pages",
                () -> stage.sql(
                        "INSERT INTO pages (text, title) SELECT repeat('page ', 6000), md5(n::text) FROM generate_series(1, 10000) n"));
    }

    private static String list(Stage stage, String path) {
        return stage.repeat(CLIENTS, () -> stage.neighbour().get(path));
    }

    private static void loadNotes(Stage stage) {
        stage.once("notes", () -> {
            long author = stage.create("authors", 1, Map.of("bio", Stage.prose(100_000)));
            stage.create("notes", 100, Map.of("text", "A note", "author", author));
        });
    }

    static void loadBooks(Stage stage) {
        stage.once("books", () -> {
            stage.create("books", 30, Map.of("text", "book".repeat(2 << 20)));
            stage.neighbour()
                    .send("PATCH", records("books") + "/1?fields=id", Map.of("sequel", 1))
                    .json();
        });
    }
}
