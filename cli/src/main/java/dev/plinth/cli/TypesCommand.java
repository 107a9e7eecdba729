package dev.plinth.cli;

import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.Terminal;
import dev.plinth.cli.types.BigNumberMode;
import dev.plinth.cli.types.ServerSchema;
import dev.plinth.cli.types.TypeScriptFile;
import dev.plinth.core.schema.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "types", description = "Write the TypeScript types of a database's tables, for plinth-sdk.")
public final class TypesCommand implements Runnable {
    @Mixin
    ServerOptions remote;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Default: standard output.")
    @Nullable
    Path output;

    @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
    String database = Database.DEFAULT;

    @Option(
            names = "--big-numbers",
            paramLabel = "exact|string",
            description = "As the client's bigNumbers option. Default: exact.")
    BigNumberMode bigNumbers = BigNumberMode.EXACT;

    @Override
    public void run() {
        ApiClient client = remote.client();
        ServerSchema tables = new ServerSchema(
                database,
                name -> client.withHeader("x-dbname", name)
                        .get("/api/table_definition")
                        .path("data"));
        String source = new TypeScriptFile(tables, bigNumbers).source();
        Terminal terminal = remote.terminal();
        if (output == null) {
            terminal.out().print(source);
            if (terminal.out().checkError()) {
                throw new CommandFailure("Standard output did not take all the types.");
            }
            return;
        }
        try {
            Files.writeString(output, source);
        } catch (IOException failure) {
            throw LocalFiles.unwritable(output, failure);
        }
        terminal.err().println("Wrote the types of " + tables.all().size() + " tables to " + output + ".");
    }
}
