package dev.plinth.bench.vectors;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Tool;
import dev.plinth.bench.server.Workspace;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.launcher.client.CommandFailure;
import dev.plinth.vector.graph.MemoryBudget;
import dev.plinth.vector.graph.NativeLibrary;
import dev.plinth.vector.nearest.VectorIndex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Each contender is timed at the lowest {@code ef} that reaches the recall, and by the quickest of its rounds. */
@Command(
        description =
                "Measure vector search on GloVe beside hnswlib (Debian's libhnswlib-dev), in process and over HTTP.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class VectorsBenchmark implements Runnable {
    private static final double RECALL = 0.95;
    private static final List<Integer> EFS =
            List.of(20, 40, 60, 80, 90, 100, 110, 120, 130, 140, 160, 180, 200, 240, 320);
    private static final String TABLE = "/api/collections/words";
    private static final String SCHEMA = """
            {"words": {"columns": [{"name": "v", "type": "vector", "options": {"dimensions": 100, "index": "hnsw"}}]}}""";

    @Option(names = "--size", description = "The number of vectors.")
    private int size = 100_000;

    @Option(names = "--queries", description = "The number of queries in a round.")
    private int queryCount = 1_000;

    @Option(names = "--rounds", description = "The rounds over HTTP; the first ones warm the server up.")
    private int rounds = 20;

    private List<float[]> queries = List.of();
    private List<List<Integer>> truth = List.of();

    private record Result(String name, int ef, double recall, double rate, double buildSeconds) {}

    /** The rows nearest to a vector, from 0. */
    private interface Contender {
        List<Integer> nearest(float[] query, int ef);
    }

    @Override
    public void run() {
        Tool.require("g++");
        try (Workspace workspace = new Workspace()) {
            Glove glove = Glove.load(size, queryCount);
            queries = glove.queries();
            Path base = Glove.writeFbin(workspace.folder("data").resolve("base.fbin"), glove.base());
            Result inProcess = inProcess(glove.base());
            print(List.of(hnswlib(workspace, base), inProcess, overHttp(workspace, base)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Result inProcess(List<float[]> base) {
        System.err.println("Measuring Plinth in process");
        VectorOptions options = new VectorOptions(
                Metric.COSINE, Quantization.I8, VectorOptions.IndexKind.HNSW, 16, 128, 1, 1, RECALL, null);
        try (VectorIndex index = new VectorIndex(options, new MemoryBudget(Long.MAX_VALUE))) {
            long started = System.nanoTime();
            index.apply(IntStream.range(0, base.size())
                    .mapToObj(
                            row -> new SourceContract.Row(Integer.toString(row), new Floats(base.get(row)), List.of()))
                    .toList());
            boolean building = true;
            while (building) {
                building = index.build();
            }
            double seconds = secondsSince(started);
            BiFunction<float[], IndexContract.Effort, List<Integer>> search =
                    (query, effort) -> index.nearest(query, 10, null, effort).stream()
                            .map(hit -> Integer.valueOf(hit.key()))
                            .toList();
            truth = queries.stream()
                    .map(query -> search.apply(query, new IndexContract.Effort(true, null, null)))
                    .toList();
            return measure(
                    "Plinth in process",
                    (query, ef) -> search.apply(query, new IndexContract.Effort(false, null, ef)),
                    3,
                    seconds);
        }
    }

    private Result hnswlib(Workspace workspace, Path base) throws IOException {
        System.err.println("Measuring hnswlib");
        Path source = workspace.write("hnswlib.cpp", Workspace.resource(VectorsBenchmark.class, "hnswlib.cpp"));
        String program = source.resolveSibling("hnswlib").toString();
        Tool.run(List.of("g++", "-O3", "-march=native", "-pthread", source.toString(), "-o", program));
        List<float[]> rows = truth.stream()
                .map(found -> Json.MAPPER.convertValue(found, float[].class))
                .toList();
        List<String> command = new ArrayList<>(List.of(
                program,
                base.toString(),
                Glove.writeFbin(base.resolveSibling("queries.fbin"), queries).toString(),
                Glove.writeFbin(base.resolveSibling("truth.fbin"), rows).toString()));
        EFS.forEach(ef -> command.add(ef.toString()));
        List<String> lines = Tool.run(command).lines().toList();
        return lines.stream()
                .skip(1)
                .map(line -> Stream.of(line.split(" ", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .map(figures -> new Result(
                        "hnswlib", (int) figures[0], figures[1], figures[2], Double.parseDouble(lines.getFirst())))
                .filter(result -> result.recall() >= RECALL)
                .findFirst()
                .orElseThrow(() -> new CommandFailure("hnswlib did not reach the recall."));
    }

    private Result overHttp(Workspace workspace, Path base) throws IOException {
        System.err.println("Measuring Plinth over HTTP");
        PlinthServer server = PlinthServer.start(workspace, SCHEMA, Map.of());
        long started = System.nanoTime();
        // An import tells a format by its content.
        server.importCsv("words", base);
        while (!server.admin()
                .client()
                .get(TABLE + "/index")
                .path("state")
                .asText()
                .equals("ready")) {
            LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
        }
        double seconds = secondsSince(started);
        try (SearchConnection connection = new SearchConnection(
                server.url(), TABLE + "/search", server.admin().token())) {
            Contender contender = (query, ef) -> connection
                    .post(Map.of("vector", query, "ef", ef))
                    .path("results")
                    .valueStream()
                    .map(hit -> hit.at("/record/id").asInt() - 1)
                    .toList();
            return measure(
                    "Plinth over HTTP with records, one client; the build includes the import",
                    contender,
                    rounds,
                    seconds);
        }
    }

    private Result measure(String name, Contender contender, int times, double buildSeconds) {
        int ef = EFS.stream()
                .filter(tried -> recall(contender, tried) >= RECALL)
                .findFirst()
                .orElseThrow(() -> new CommandFailure(name + " did not reach the recall."));
        double rate = 0;
        double recall = 0;
        for (int round = 0; round < times; round++) {
            long started = System.nanoTime();
            recall = recall(contender, ef);
            rate = Math.max(rate, queries.size() / secondsSince(started));
        }
        return new Result(name, ef, recall, rate, buildSeconds);
    }

    private double recall(Contender contender, int ef) {
        return IntStream.range(0, queries.size())
                        .mapToLong(query -> contender.nearest(queries.get(query), ef).stream()
                                .filter(truth.get(query)::contains)
                                .count())
                        .sum()
                / (10.0 * queries.size());
    }

    private void print(List<Result> results) {
        Result peer = results.getFirst();
        MarkdownTable table = new MarkdownTable(
                "", "ef", "Recall@10", "Queries a second", "Of hnswlib's", "Build, s", "Of hnswlib's");
        results.forEach(result -> table.row(
                result.name(),
                result.ef(),
                String.format(Locale.ROOT, "%.3f", result.recall()),
                result.rate(),
                result.rate() / peer.rate(),
                result.buildSeconds(),
                result.buildSeconds() / peer.buildSeconds()));
        System.out.printf(
                "GloVe, %,d vectors; %s, SIMD %s%n%n%s", size, MarkdownTable.machine(), NativeLibrary.simd(), table);
    }

    private static double secondsSince(long started) {
        return (System.nanoTime() - started) / 1e9;
    }
}
