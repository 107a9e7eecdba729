package dev.plinth.e2e.scripts;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A new database with a table of notes and a table of marks, and ways to add scripts to it. */
final class Workshop {
    static final String NOTES = "/api/collections/notes/records";
    static final String MARKS = "/api/collections/marks/records";

    final String database = Scratch.name("scripts");
    final Client admin;

    Workshop() {
        this(TestServer.shared());
    }

    Workshop(TestServer server) {
        server.admin().post("/api/databases", Map.of("name", database)).ok();
        admin = server.admin().inDatabase(database);
        admin.post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "title", "type": "varchar"}, {"name": "slug", "type": "varchar"},
                  {"name": "count", "type": "bigint"}, {"name": "price", "type": "decimal", "options": {"precision": 38, "scale": 20}}],
                 "uniques": [["title"]], "listRule": "", "createRule": ""}""").ok();
        admin.post("/api/table_definition", """
                {"name": "marks", "columns": [{"name": "text", "type": "text"}],
                 "relations": [{"propertyName": "note", "type": "many-to-one", "targetTable": "notes",
                   "inversePropertyName": "marks", "onDelete": "CASCADE"}]}""").ok();
    }

    /** Gives the path of its record. */
    String hook(String table, String event, String code) {
        return hook(table, event, code, false);
    }

    String hook(String table, String event, String code, boolean inTransaction) {
        Map<String, Object> hook = Map.of(
                "name",
                database + " " + event,
                "collection",
                table,
                "event",
                event,
                "code",
                code,
                "inTransaction",
                inTransaction);
        return "/api/hook_definition/"
                + admin.post("/api/collections/hook_definition/records", hook)
                        .ok()
                        .path("id");
    }

    /** Sends the requests all at once, and gives their answers in order. */
    static List<Response> atOnce(int count, IntFunction<Response> request) {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Response>> answers = IntStream.range(0, count)
                    .mapToObj(n -> CompletableFuture.supplyAsync(() -> request.apply(n), threads))
                    .toList();
            return answers.stream().map(CompletableFuture::join).toList();
        }
    }

    /** How many answers are each success, or each error's message. */
    static Map<String, Long> outcomes(List<Response> answers) {
        return answers.stream()
                .collect(Collectors.groupingBy(
                        answer -> answer.status() < 300
                                ? "ok"
                                : answer.at("/message").asText(),
                        Collectors.counting()));
    }

    /** Gives the path at which it is served, to anyone. */
    String route(String code, int timeoutMs) {
        String path = "/" + Scratch.name("route");
        admin.post(
                        "/api/route_definition",
                        Map.of("path", path, "method", "POST", "code", code, "rule", "", "timeoutMs", timeoutMs))
                .ok();
        return "/api" + path;
    }

    String route(String code) {
        return route(code, 20_000);
    }

    Response run(String code) {
        return admin.post(route(code), "{}");
    }

    /** One field of every record, oldest first. */
    List<String> values(String records, String field) {
        return admin.get(records, "perPage", 10_000, "sort", "id")
                .ok()
                .path("items")
                .valueStream()
                .map(item -> item.path(field).asText())
                .toList();
    }

    List<String> logged() {
        return admin.get("/api/functions/logs", "filter", "script ~ '" + database + "'")
                .ok()
                .path("items")
                .findValuesAsText("message");
    }
}
