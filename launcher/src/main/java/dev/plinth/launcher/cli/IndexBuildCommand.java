package dev.plinth.launcher.cli;

import dev.plinth.launcher.client.CommandFailure;
import dev.plinth.launcher.client.Progress;
import dev.plinth.query.transfer.file.VectorFile;
import dev.plinth.vector.transfer.OfflineBuild;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "build", description = "Fetch a column's vectors from the server, and build their ivf index here.")
final class IndexBuildCommand implements Runnable {
    @Mixin
    Remote remote;

    @Parameters(paramLabel = "TABLE", description = "The table.")
    private String table = "";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            required = true,
            description = "The index file to make.")
    private Path output = Path.of("");

    @Option(names = "--column", paramLabel = "NAME", description = "The vector column, if there are several.")
    private @Nullable String column;

    @Option(
            names = "--shard",
            paramLabel = "N",
            description = "The shard, from 0. Each has a file of its own. Default: 0.")
    private int shard;

    @Option(
            names = "--centroids",
            paramLabel = "FILE",
            description = "Centres that were found elsewhere, as .fvecs or .fbin.")
    private @Nullable Path centroids;

    @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
    private @Nullable String database;

    @Override
    public void run() {
        List<float[]> centres = centroids == null ? List.of() : centres(centroids);
        if (Files.exists(output) && !Files.isRegularFile(output, LinkOption.NOFOLLOW_LINKS)) {
            throw new CommandFailure(output + " is not a plain file.");
        }
        try {
            long size = buildInto(output.toAbsolutePath(), centres);
            remote.terminal()
                    .out()
                    .printf(
                            Locale.ROOT,
                            "Saved the index of %,d vectors in %s. Install it with: plinth index import %s %2$s%n",
                            size,
                            output,
                            table);
        } catch (IOException unwritable) {
            throw new CommandFailure("Cannot write the file " + output + ".", unwritable);
        }
    }

    /** Temporary files are for their owner alone, and an earlier index is replaced only by a whole one. */
    private long buildInto(Path target, List<float[]> centres) throws IOException {
        Path vectors = Files.createTempFile(target.getParent(), "plinth-", ".part");
        Path partial = Files.createTempFile(target.getParent(), "plinth-", ".part");
        try {
            download(vectors);
            long size;
            try (InputStream in = Files.newInputStream(vectors);
                    OutputStream out = Files.newOutputStream(partial);
                    Progress progress = new Progress(remote.terminal(), "Building", 0)) {
                size = OfflineBuild.run(in, out, centres, share -> progress.show(Math.round(100 * share) + "%"));
            }
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
            return size;
        } finally {
            Files.deleteIfExists(vectors);
            Files.deleteIfExists(partial);
        }
    }

    private void download(Path vectors) throws IOException {
        TablePath path =
                new TablePath(table, "index/file").with("column", column).with("shard", shard);
        try (OutputStream out = Files.newOutputStream(vectors);
                Progress progress = new Progress(remote.terminal(), "Fetching the vectors", 0)) {
            remote.client(database).download(path.toString(), out, progress);
        }
    }

    private static List<float[]> centres(Path file) {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new CommandFailure("Cannot read the file " + file + ".");
        }
        return VectorFile.readAll(file);
    }
}
