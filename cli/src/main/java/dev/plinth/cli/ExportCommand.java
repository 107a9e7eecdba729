package dev.plinth.cli;

import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.contract.transfer.ExportRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Write a table's records to a file.")
public final class ExportCommand implements Runnable {
    @Mixin
    ServerOptions remote;

    @Parameters(index = "0", paramLabel = "TABLE")
    String table;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Default: standard output.")
    @Nullable
    Path output;

    @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
    @Nullable
    String database;

    @Option(
            names = "--format",
            paramLabel = "csv|tsv|json|jsonl|xlsx",
            description = "Default: the output's extension, else csv.")
    @Nullable
    String format;

    @Option(names = "--filter", paramLabel = "FILTER", description = "Which records, as in a list.")
    @Nullable
    String filter;

    @Option(names = "--sort", paramLabel = "FIELDS", description = "Such as -views,title. Default: by key.")
    @Nullable
    String sort;

    @Option(
            names = "--fields",
            paramLabel = "FIELDS",
            description = "The columns, such as title,author.name. Default: all.")
    @Nullable
    String fields;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        if (output == null) {
            download(terminal.out(), terminal);
            if (terminal.out().checkError()) {
                throw new CommandFailure("Standard output did not take the whole export.");
            }
        } else {
            save(output, terminal);
            terminal.err().println("Exported " + table + " to " + output + ".");
        }
    }

    /** A device, a pipe or a link is written in place; a plain file is replaced only by a whole export. */
    private void save(Path target, Terminal terminal) {
        Path partial = Path.of(target + "." + ProcessHandle.current().pid() + ".part");
        try {
            if (LocalFiles.isSpecial(target)) {
                download(target, terminal);
            } else {
                download(partial, terminal);
                Files.move(partial, target, StandardCopyOption.REPLACE_EXISTING);
            }
        } catch (IOException failure) {
            throw LocalFiles.unwritable(target, failure);
        } finally {
            partial.toFile().delete();
        }
    }

    private void download(Path file, Terminal terminal) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            download(out, terminal);
        }
    }

    private void download(OutputStream out, Terminal terminal) {
        TablePath path = new TablePath(table, "export")
                .with("format", format != null ? format : formatOfOutput())
                .with("filter", filter)
                .with("sort", sort)
                .with("fields", fields);
        try (ProgressMeter progress = new ProgressMeter(terminal, "Exporting " + table, 0)) {
            remote.client(database).download(path.toString(), out, progress);
        }
    }

    private String formatOfOutput() {
        String name = String.valueOf(output).toLowerCase(Locale.ROOT).replaceFirst("\\.ndjson$", ".jsonl");
        return Stream.of(ExportRequest.Format.values())
                .map(ExportRequest.Format::extension)
                .filter(extension -> name.endsWith("." + extension))
                .findFirst()
                .orElse(ExportRequest.Format.CSV.extension());
    }
}
