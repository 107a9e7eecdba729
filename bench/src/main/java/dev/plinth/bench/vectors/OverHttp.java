package dev.plinth.bench.vectors;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.core.schema.VectorOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Searches of a real server, by one client, answered with their records. */
final class OverHttp {
    private static final String TABLE = "/api/collections/words";
    private static final String SCHEMA = """
            {"words": {"columns": [{"name": "v", "type": "vector", "options": {"index": "%s"}}]}}""";

    /** The first rounds warm the server up. */
    private static final int ROUNDS = 25;

    private OverHttp() {}

    /** At the lowest effort that reaches the recall. Its build includes the import and the tuning. */
    static Result measure(Exam exam, VectorOptions.IndexKind kind, double recall) throws IOException {
        try (Workspace workspace = new Workspace()) {
            Path base = Corpus.writeFbin(workspace.folder("vectors").resolve("base.fbin"), exam.base());
            PlinthServer server = PlinthServer.start(
                    workspace, SCHEMA.formatted(kind.apiName()), Map.of("SEARCH_SAMPLE_ONE_IN", "1000000"));
            long started = System.nanoTime();
            // An import tells a format by its content.
            server.importCsv("words", base);
            JsonNode status = awaitIndex(server);
            double seconds = (System.nanoTime() - started) / 1e9;
            try (SearchConnection connection = new SearchConnection(
                    server.url(), TABLE + "/search", server.admin().token())) {
                int effort = IntStream.iterate(16, tried -> tried + tried / 8)
                        .filter(tried -> exam.recall(search(connection, tried)) >= recall)
                        .findFirst()
                        .orElseThrow();
                return new Result(
                        kind.apiName() + " over HTTP, with records",
                        seconds,
                        status.findPath("structureBytes").asLong(),
                        List.of(exam.time(effort, search(connection, effort), ROUNDS)));
            }
        }
    }

    private static JsonNode awaitIndex(PlinthServer server) {
        while (true) {
            JsonNode status = server.admin().client().get(TABLE + "/index");
            if (status.path("state").asText().equals("ready")) {
                return status;
            }
            LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
        }
    }

    private static Function<float[], List<Integer>> search(SearchConnection connection, int effort) {
        return query -> connection
                .post(Map.of("vector", query, "ef", effort, "probes", effort))
                .path("results")
                .valueStream()
                .map(hit -> hit.at("/record/id").asInt() - 1)
                .toList();
    }
}
