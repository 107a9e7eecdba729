package dev.plinth.bench.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** One server grows from few related tables to many, so that both sizes are measured on the same compiled code. */
@Command(
        description = "Measure adding a column among few and many tables, and the reads meanwhile.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class SchemaBenchmark implements Runnable {
    private static final String TABLES = "/api/table_definition";
    private static final int FEW = 10;

    @Option(names = "--tables", description = "The larger number of tables.")
    private int many = 1_000;

    @Option(names = "--changes", description = "The number of columns added at each size, at most 400.")
    private int changes = 100;

    private record Result(int tables, Samples changeMillis, Samples readMillis) {}

    @Override
    public void run() {
        if (many <= FEW || changes < 1 || changes > 400) {
            throw new CommandFailure("--tables must be above " + FEW + ", and --changes from 1 to 400.");
        }
        try (Workspace workspace = new Workspace()) {
            ApiClient admin =
                    PlinthServer.start(workspace, "{}", Map.of()).admin().client();
            createTables(admin, 0, FEW);
            System.err.println("Warming up");
            IntStream.range(0, 5).forEach(table -> measure(admin, "t" + table, FEW));
            Result few = measure(admin, "t5", FEW);
            System.err.println("Creating " + many + " tables");
            createTables(admin, FEW, many);
            print(few, measure(admin, "t6", many));
        }
    }

    /** Each refers to the one before it, and has a rule that leads there. */
    private static void createTables(ApiClient admin, int from, int to) {
        for (int number = from; number < to; number++) {
            ObjectNode table = Json.object().put("name", "t" + number).put("listRule", "parent.title != null");
            table.putArray("columns").addObject().put("name", "title").put("type", "text");
            table.putArray("relations")
                    .addObject()
                    .put("propertyName", "parent")
                    .put("type", "many-to-one")
                    .put("targetTable", "t" + Math.max(0, number - 1));
            admin.send("POST", TABLES, table);
        }
    }

    /** One client reads the very table that is being changed, as fast as it is answered. */
    private Result measure(ApiClient admin, String table, int tables) {
        admin.send("POST", "/api/" + table, Map.of("title", "A row to read"));
        AtomicBoolean changing = new AtomicBoolean(true);
        CompletableFuture<Samples> reads = CompletableFuture.supplyAsync(() -> {
            List<Double> millis = new ArrayList<>();
            do {
                millis.add(time(() -> admin.get("/api/" + table + "/1?fields=title")));
            } while (changing.get());
            return new Samples(millis);
        });
        try {
            Samples additions = addColumns(admin, table);
            changing.set(false);
            return new Result(tables, additions, reads.join());
        } finally {
            changing.set(false);
        }
    }

    private Samples addColumns(ApiClient admin, String table) {
        ArrayNode columns = Json.array();
        columns.addObject().put("name", "title");
        List<Double> millis = new ArrayList<>();
        for (int number = 0; number < changes; number++) {
            columns.addObject().put("name", "c" + number).put("type", "int");
            millis.add(time(() -> admin.send("PATCH", TABLES + "/" + table, Map.of("columns", columns))));
        }
        JsonNode row = admin.get("/api/" + table + "/1").at("/data/0");
        if (!row.has("c" + (changes - 1))) {
            throw new CommandFailure("The last column is not served: " + row);
        }
        return new Samples(millis);
    }

    private static double time(Runnable request) {
        long start = System.nanoTime();
        request.run();
        return (System.nanoTime() - start) / 1e6;
    }

    private static void print(Result few, Result many) {
        MarkdownTable table = new MarkdownTable(
                "Tables", "Add a column, median ms", "Read, median ms", "Read, p99 ms", "Slowest read, ms");
        for (Result result : List.of(few, many)) {
            Samples reads = result.readMillis();
            table.row(
                    result.tables(),
                    result.changeMillis().median(),
                    reads.median(),
                    reads.percentile(99),
                    reads.percentile(100));
        }
        System.out.println(table);
        System.out.println(
                "Adding a column takes "
                        + MarkdownTable.figure(many.changeMillis().median()
                                / few.changeMillis().median()) + " times as long. " + MarkdownTable.machine() + ".");
    }
}
