package dev.plinth.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Load a file into a table: every row, or none.")
public final class ImportCommand implements Runnable {
    @Mixin
    ServerOptions remote;

    @Parameters(index = "0", paramLabel = "TABLE")
    String table;

    @Parameters(index = "1", paramLabel = "FILE", description = "CSV, TSV, JSON, JSON Lines, xlsx, .fvecs or .fbin.")
    Path file;

    @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
    @Nullable
    String database;

    @Option(names = "--create", description = "Make the table, with types inferred from the file, if there is none.")
    boolean create;

    @Option(
            names = {"--on-conflict", "--onConflict"},
            paramLabel = "fail|update",
            description = "What to do with a row whose key exists. Default: fail.")
    @Nullable
    String onConflict;

    @Option(
            names = {"--ignore-unknown", "--ignoreUnknown"},
            description = "Leave out the columns that the table does not have.")
    boolean ignoreUnknown;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Such as windows-1251, for text that is not Unicode.")
    @Nullable
    String encoding;

    @Option(names = "--delimiter", paramLabel = "CHARACTER", description = "What separates cells; write a tab as tab.")
    @Nullable
    String delimiter;

    @Option(
            names = {"--header-row", "--headerRow"},
            paramLabel = "LINE",
            description = "The line that holds the column names.")
    @Nullable
    Integer headerRow;

    @Option(names = "--sheet", paramLabel = "NAME", description = "Which sheet of a workbook to read.")
    @Nullable
    String sheet;

    @Option(
            names = {"--date-order", "--dateOrder"},
            paramLabel = "dmy|mdy|ymd",
            description = "How to read a date such as 03/04/2024.")
    @Nullable
    String dateOrder;

    @Option(names = "--decimal", paramLabel = "point|comma", description = "How to read a number such as 1,234.")
    @Nullable
    String decimal;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        JsonNode outcome = send(terminal);
        if (!outcome.has("imported")) {
            throw new CommandFailure(
                    outcome.has("message")
                            ? outcome.path("message").asText() + " ("
                                    + outcome.path("code").asText() + ")"
                            : "The answer ended before the import did.");
        }
        outcome.path("warnings").forEach(warning -> terminal.err().println("warning: " + warning.asText()));
        long rows = outcome.path("imported").asLong();
        terminal.out().printf(Locale.ROOT, "Imported %,d %s into %s.%n", rows, rows == 1 ? "row" : "rows", table);
    }

    /** Shows each line of progress that the server sends, and gives its last line. */
    private JsonNode send(Terminal terminal) {
        ApiClient client = remote.client(database);
        try (ProgressMeter progress = new ProgressMeter(
                        terminal,
                        "Importing " + file.getFileName(),
                        file.toFile().length());
                InputStream answer = client.uploadForStream(path(), file, contentType(), progress);
                MappingIterator<JsonNode> lines =
                        Json.MAPPER.readerFor(JsonNode.class).readValues(answer)) {
            JsonNode line = MissingNode.getInstance();
            while (lines.hasNextValue()) {
                line = lines.nextValue();
                if (line.has("phase")) {
                    progress.show(describe(line));
                }
            }
            return line;
        } catch (IOException broken) {
            throw new CommandFailure("The connection broke during the import: " + broken.getMessage(), broken);
        }
    }

    private String path() {
        return new TablePath(table, "import")
                .with("progress", true)
                .with("create", create)
                .with("onConflict", onConflict)
                .with("ignoreUnknown", ignoreUnknown)
                .with("encoding", encoding)
                .with("delimiter", delimiter)
                .with("headerRow", headerRow)
                .with("sheet", sheet)
                .with("dateOrder", dateOrder)
                .with("decimal", decimal)
                .toString();
    }

    /** The server tells formats by their content; a name helps with damaged vectors, and with one line of JSON Lines. */
    private String contentType() {
        if (file.toString().matches("(?is).*\\.(fvecs|fbin)")) {
            return "application/x-" + file.toString().replaceFirst("(?s).*\\.", "");
        }
        return file.toString().matches("(?is).*\\.(jsonl|ndjson)")
                ? "application/x-ndjson"
                : "application/octet-stream";
    }

    private static String describe(JsonNode line) {
        long rows = line.path("rows").asLong();
        long total = line.path("total").asLong();
        return total == 0
                ? String.format(Locale.ROOT, "%,d rows checked", rows)
                : String.format(Locale.ROOT, "%,d of %,d rows written (%d%%)", rows, total, 100 * rows / total);
    }
}
