package dev.plinth.bench.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A large file in and out of a server with a small heap, and the cost of the last cursor page of what came in. */
@Command(
        description = "Measure import, export and cursor paging of a large table.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class TransferBenchmark implements Runnable {
    private static final String ORDERS = "/api/collections/orders";
    private static final String COLUMNS = "id,customer,city,quantity,total,paid,placedAt";
    private static final String SNAPSHOT = """
            {"orders": {"name": "orders", "indexes": [["placedAt"]], "columns": [
              {"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
              {"name": "customer", "type": "varchar", "isNullable": false},
              {"name": "city", "type": "varchar"},
              {"name": "quantity", "type": "int"},
              {"name": "total", "type": "decimal", "options": {"precision": 10, "scale": 2}},
              {"name": "paid", "type": "boolean"},
              {"name": "placedAt", "type": "datetime", "isNullable": false}]}}""";
    private static final List<String> CITIES = List.of("Zürich", "São Paulo", "\"Austin, TX\"", "Kraków", "");
    private static final int PAGE = 100;
    private static final int LONGEST_PAGE = 10_000;
    private static final int PAGE_REQUESTS = 300;

    @Option(names = "--rows", description = "The number of rows.")
    private int rows = 1_000_000;

    @Option(names = "--heap", description = "The server's heap, as -Xmx takes it.")
    private String heap = "256m";

    @Override
    public void run() {
        if (rows < 2 * PAGE) {
            throw new CommandFailure("--rows must be " + 2 * PAGE + " or more.");
        }
        try (Workspace workspace = new Workspace()) {
            Path folder = workspace.folder("files");
            Path input = writeOrders(folder.resolve("orders.csv"));
            PlinthServer server = PlinthServer.start(workspace, SNAPSHOT, Map.of("PLINTH_JAVA_OPTIONS", "-Xmx" + heap));
            MarkdownTable transfers = new MarkdownTable("Work", "Seconds", "Rows a second", "File, MB");
            measureImport(server, input, transfers);
            measureExports(server.admin().client(), input, folder.resolve("export"), transfers);
            MarkdownTable pages = new MarkdownTable("Sort", "First page, ms", "Last page, ms", "Last / first");
            List.of("id", "-placedAt")
                    .forEach(sort -> measurePages(server.admin().client(), sort, pages));
            System.out.printf(
                    "%s rows, a heap of %s; %s.%n%n%s%n%s",
                    MarkdownTable.figure(rows), heap, MarkdownTable.machine(), transfers, pages);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void measureImport(PlinthServer server, Path input, MarkdownTable table) throws IOException {
        long start = System.nanoTime();
        long imported = server.importCsv("orders", input);
        record("Import CSV", start, input, table);
        require(imported == rows, "The import wrote " + imported + " rows.");
    }

    private void measureExports(ApiClient client, Path input, Path output, MarkdownTable table) throws IOException {
        for (String format : List.of("csv", "jsonl", "xlsx")) {
            long start = System.nanoTime();
            try (OutputStream out = Files.newOutputStream(output);
                    ProgressMeter progress = new ProgressMeter(Terminal.ofThisProcess(), "Exporting " + format, 0)) {
                client.download(ORDERS + "/export?format=" + format + "&fields=" + COLUMNS, out, progress);
            }
            record("Export " + format, start, output, table);
            require(!format.equals("csv") || Files.mismatch(input, output) < 0, "The export differs from the import.");
        }
    }

    /** The two pages take turns, so that both meet the same load on the machine. */
    private void measurePages(ApiClient client, String sort, MarkdownTable table) {
        String list = ORDERS + "/records?skipTotal=1&sort=" + sort;
        String first = list + "&perPage=" + PAGE;
        String last = first + "&cursor=" + cursorOfLastPage(client, list);
        JsonNode lastPage = client.get(last);
        require(lastPage.path("items").size() == PAGE && !lastPage.hasNonNull("nextCursor"), "The last page is wrong.");
        List<Double> firsts = new ArrayList<>();
        List<Double> lasts = new ArrayList<>();
        for (int request = 0; request < PAGE_REQUESTS; request++) {
            firsts.add(milliseconds(client, first));
            lasts.add(milliseconds(client, last));
        }
        double firstCost = new Samples(firsts).median();
        double lastCost = new Samples(lasts).median();
        table.row(sort, firstCost, lastCost, lastCost / firstCost);
    }

    private String cursorOfLastPage(ApiClient client, String list) {
        String cursor = "";
        for (int left = rows - PAGE; left > 0; left -= LONGEST_PAGE) {
            JsonNode page =
                    client.get(list + "&fields=id&perPage=" + Math.min(left, LONGEST_PAGE) + "&cursor=" + cursor);
            cursor = ApiClient.encode(page.path("nextCursor").asText());
        }
        return cursor;
    }

    /** Spelled as an export spells it, so that the two files can be compared byte for byte. */
    private Path writeOrders(Path file) throws IOException {
        try (Writer out = Files.newBufferedWriter(file, UTF_8)) {
            out.write(COLUMNS + "\r\n");
            for (int id = 1; id <= rows; id++) {
                String placed = Instant.ofEpochSecond(1_700_000_000L + id * 7_919L % rows * 30)
                        .toString()
                        .replace("Z", ".000Z");
                out.write(id + ",Customer " + id % 50_000 + "," + CITIES.get(id % CITIES.size()) + "," + (id % 9 + 1)
                        + "," + BigDecimal.valueOf(id % 99_991, 2) + "," + (id % 3 != 0) + "," + placed + "\r\n");
            }
        }
        return file;
    }

    private void record(String work, long start, Path file, MarkdownTable table) throws IOException {
        double seconds = (System.nanoTime() - start) / 1e9;
        table.row(work, seconds, rows / seconds, Files.size(file) >> 20);
    }

    private static double milliseconds(ApiClient client, String path) {
        long start = System.nanoTime();
        client.get(path);
        return (System.nanoTime() - start) / 1e6;
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new CommandFailure(otherwise);
        }
    }
}
