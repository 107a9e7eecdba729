package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;

/** What the tests of webhooks, cron and workflows share. */
final class Jobs {
    private static TestServer shared;

    private Jobs() {}

    /** Not yet started. It may call 127.0.0.1, and is quick to retry and to take over. */
    static TestServer server() {
        return TestServer.create()
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("ENCRYPTION_KEY", "a key for the tests of jobs and no other")
                .with("JOB_RETRY_DELAY", "10ms")
                .with("JOB_LEASE", "2s")
                .with("UPKEEP_INTERVAL", "300ms");
    }

    static synchronized TestServer shared() {
        if (shared == null) {
            shared = Scratch.closeAtExit(server().start());
        }
        return shared;
    }

    /** Makes a table with a number {@code n}, and gives its name. */
    static String table(Client admin, Object... triggers) {
        String name = Scratch.name("counts");
        admin.post(
                        "/api/table_definition",
                        Map.of(
                                "name", name,
                                "columns", List.of(Map.of("name", "n", "type", "bigint")),
                                "triggers", List.of(triggers)))
                .ok();
        return name;
    }

    static Map<String, Object> trigger(String action, String url) {
        return Map.of("action", action, "url", url, "retryLimit", 100);
    }

    static String records(String table) {
        return "/api/collections/" + table + "/records";
    }

    /** Waits until a list has so many items of a status, and gives them. */
    static List<JsonNode> await(Client admin, String list, String status, int count) {
        Eventually.passes(() -> assertThat(items(admin, list, status)).hasSizeGreaterThanOrEqualTo(count));
        return items(admin, list, status);
    }

    static List<JsonNode> items(Client admin, String list, String status) {
        return admin.get(list, "status", status, "perPage", 1_000)
                .ok()
                .path("items")
                .valueStream()
                .toList();
    }

    /** Saves a workflow, and gives its name. */
    static String workflow(Client admin, String code) {
        String name = Scratch.name("flow");
        admin.post("/api/workflows", Map.of("name", name, "code", code)).expect(201);
        return name;
    }

    /** Gives the run's path. */
    static String start(Client admin, String workflow, Object input) {
        return "/api/workflows/runs/"
                + admin.post("/api/workflows/" + workflow + "/runs", Map.of("input", input))
                        .expect(201)
                        .at("/id")
                        .asText();
    }

    static JsonNode awaitRun(Client admin, String run, String status) {
        Set<String> awaited = new HashSet<>(List.of(status, "success", "failed", "cancelled"));
        AtomicReference<JsonNode> found = new AtomicReference<>();
        Eventually.holds(
                "the run is " + status,
                () -> awaited.contains(found.updateAndGet(_ -> admin.get(run).ok())
                        .path("status")
                        .asText()));
        assertThat(found.get().path("status").asText()).as("%s", found).isEqualTo(status);
        return found.get();
    }

    /** Each step as its name, status and attempts. */
    static List<String> steps(JsonNode run) {
        return run.path("steps")
                .valueStream()
                .map(step ->
                        step.path("name").asText() + " " + step.path("status").asText() + " " + step.path("attempts"))
                .toList();
    }

    /** The code, padded to 4,000,000 characters. */
    static String longest(String code) {
        return code + "//" + "x".repeat(4_000_000 - code.length() - 2);
    }

    /** The lines of one function, newest first. */
    static List<String> logged(Client admin, String scriptId) {
        return admin.get("/api/functions/logs", "filter", "scriptId = '" + scriptId + "'")
                .ok()
                .findValuesAsText("message");
    }
}
