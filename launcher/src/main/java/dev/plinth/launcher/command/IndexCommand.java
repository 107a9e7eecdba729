package dev.plinth.launcher.command;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.ServerOptions;
import dev.plinth.cli.TablePath;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.vector.transfer.IndexFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "index",
        description = "Build a vector index on this machine, and install it on the server.",
        subcommands = {IndexBuildCommand.class, IndexCommand.Import.class})
final class IndexCommand {
    @Command(
            name = "import",
            description = "Install an index file. The server adds what has been written since it was made.")
    static final class Import implements Runnable {
        @Mixin
        ServerOptions remote;

        @Parameters(index = "0", paramLabel = "TABLE", description = "The table that it was built from.")
        private String table = "";

        @Parameters(index = "1", paramLabel = "FILE", description = "What index build made.")
        private Path file = Path.of("");

        @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
        private @Nullable String database;

        @Override
        public void run() {
            IndexFile.Label label = label();
            ApiClient client = remote.client(database);
            JsonNode status = client.get(
                    new TablePath(table, "index").with("column", label.column()).toString());
            List<String> nodes = status.at("/indexes/0/shards/" + label.shard() + "/nodes")
                    .valueStream()
                    .filter(node -> !node.path("state").asText().equals("leaving"))
                    .map(node -> node.path("name").asText())
                    .toList();
            if (nodes.isEmpty()) {
                throw new CommandFailure(
                        "The file is of shard " + label.shard() + ", which " + table + " does not have.");
            }
            for (String node : nodes) {
                TablePath path = new TablePath(table, "index/file")
                        .with("column", label.column())
                        .with("shard", label.shard())
                        .with("node", node);
                try (ProgressMeter progress = new ProgressMeter(
                        remote.terminal(),
                        "Installing on " + node,
                        file.toFile().length())) {
                    client.upload(path.toString(), file, "application/octet-stream", progress);
                }
            }
            remote.terminal()
                    .out()
                    .println("Installed the index of " + table + "." + label.column() + " on "
                            + String.join(", ", nodes) + ".");
        }

        private IndexFile.Label label() {
            try (InputStream in = Files.newInputStream(LocalFiles.requireReadable(file))) {
                return IndexFile.open(in).label();
            } catch (IOException unusable) {
                throw IndexFile.unusable(unusable);
            }
        }
    }
}
