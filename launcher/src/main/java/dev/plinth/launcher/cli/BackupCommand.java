package dev.plinth.launcher.cli;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.launcher.client.CommandFailure;
import dev.plinth.launcher.client.Progress;
import dev.plinth.launcher.client.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "backup", description = "Save a running server's schemas, records, accounts and files in one archive.")
final class BackupCommand implements Runnable {
    private static final String ROUTE = "/api/backup";
    private static final DateTimeFormatter DEFAULT_NAME =
            DateTimeFormatter.ofPattern("'plinth-'yyyyMMdd-HHmmss'.zip'").withZone(ZoneOffset.UTC);

    @Mixin
    Remote remote;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "The archive, or - for standard output. Default: plinth-<date>-<time>.zip.")
    @Nullable
    Path output;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        Path target = requireNonNullElse(output, Path.of(DEFAULT_NAME.format(Instant.now())));
        if (target.toString().equals("-")) {
            download(terminal.out());
            if (terminal.out().checkError()) {
                throw new CommandFailure("Standard output did not take the whole backup.");
            }
            return;
        }
        if (Files.exists(target) && !Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)) {
            throw new CommandFailure(target + " is not a plain file. Name one, or write to standard output with -o -.");
        }
        try {
            save(target.toAbsolutePath());
        } catch (IOException unwritable) {
            throw new CommandFailure("Cannot write the file " + target + ".", unwritable);
        }
        terminal.out().println("Saved the backup in " + target + ".");
    }

    /** A temporary file is for its owner alone, and an earlier backup is replaced only by a whole one. */
    private void save(Path target) throws IOException {
        Path partial = Files.createTempFile(target.getParent(), "plinth-", ".part");
        try (FileChannel file = FileChannel.open(partial, StandardOpenOption.WRITE)) {
            download(Channels.newOutputStream(file));
            file.force(true);
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private void download(OutputStream out) {
        try (Progress progress = new Progress(remote.terminal(), "Backing up", 0)) {
            remote.client().download(ROUTE, out, progress);
        }
    }
}
