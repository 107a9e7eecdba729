package dev.plinth.launcher.command;

import dev.plinth.cli.ServerOptions;
import dev.plinth.cli.TablePath;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.query.formats.read.VectorFile;
import dev.plinth.vector.transfer.OfflineBuild;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
    ServerOptions remote;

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
        List<float[]> centres =
                centroids == null ? List.of() : VectorFile.readAll(LocalFiles.requireReadable(centroids));
        if (LocalFiles.isSpecial(output)) {
            throw new CommandFailure(output + " is not a plain file.");
        }
        long size = LocalFiles.writePrivately(output, out -> build(centres, out));
        remote.terminal()
                .out()
                .printf(
                        Locale.ROOT,
                        "Saved the index of %,d vectors in %s. Install it with: plinth index import %s %2$s%n",
                        size,
                        output,
                        table);
    }

    /** Gives the number of vectors. */
    private long build(List<float[]> centres, OutputStream out) throws IOException {
        Path vectors = LocalFiles.temporaryBeside(output);
        try {
            download(vectors);
            try (InputStream in = Files.newInputStream(vectors);
                    ProgressMeter progress = new ProgressMeter(remote.terminal(), "Building", 0)) {
                return OfflineBuild.run(in, out, centres, share -> progress.show(Math.round(100 * share) + "%"));
            }
        } finally {
            Files.deleteIfExists(vectors);
        }
    }

    private void download(Path vectors) throws IOException {
        TablePath path =
                new TablePath(table, "index/file").with("column", column).with("shard", shard);
        try (OutputStream out = Files.newOutputStream(vectors);
                ProgressMeter progress = new ProgressMeter(remote.terminal(), "Fetching the vectors", 0)) {
            remote.client(database).download(path.toString(), out, progress);
        }
    }
}
