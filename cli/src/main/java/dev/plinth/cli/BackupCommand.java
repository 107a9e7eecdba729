package dev.plinth.cli;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "backup", description = "Save a running server's schemas, records, accounts and files in one archive.")
public final class BackupCommand implements Runnable {
    private static final String ROUTE = "/api/backup";
    private static final DateTimeFormatter DEFAULT_NAME =
            DateTimeFormatter.ofPattern("'plinth-'yyyyMMdd-HHmmss'.zip'").withZone(ZoneOffset.UTC);

    @Mixin
    ServerOptions remote;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "The archive, or - for standard output. Default: plinth-<date>-<time>.zip.")
    @Nullable
    Path output;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        Path target = requireNonNullElse(
                output, Path.of(DEFAULT_NAME.format(terminal.clock().instant())));
        if (target.toString().equals("-")) {
            download(terminal.out());
            if (terminal.out().checkError()) {
                throw new CommandFailure("Standard output did not take the whole backup.");
            }
            return;
        }
        if (LocalFiles.isSpecial(target)) {
            throw new CommandFailure(target + " is not a plain file. Name one, or write to standard output with -o -.");
        }
        LocalFiles.writePrivately(target, this::download);
        terminal.out().println("Saved the backup in " + target + ".");
    }

    private long download(OutputStream out) {
        try (ProgressMeter progress = new ProgressMeter(remote.terminal(), "Backing up", 0)) {
            return remote.client().download(ROUTE, out, progress);
        }
    }
}
