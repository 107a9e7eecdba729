package dev.plinth.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.core.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "db",
        description = "Create, list and drop databases.",
        subcommands = {DatabaseCommand.Create.class, DatabaseCommand.ListAll.class, DatabaseCommand.Drop.class})
public final class DatabaseCommand {
    private static final String PATH = "/api/databases";

    @Command(name = "create", description = "Create a database.")
    static final class Create implements Runnable {
        @Mixin
        ServerOptions remote;

        @Parameters(paramLabel = "NAME", description = "Letters, digits, _ and -.")
        private String name = "";

        @Option(names = "--description", paramLabel = "TEXT", description = "What it is for.")
        private @Nullable String description;

        @Override
        public void run() {
            remote.client().send("POST", PATH, Json.object().put("name", name).put("description", description));
            remote.terminal().out().println("Created the database " + name + ".");
        }
    }

    @Command(name = "list", description = "List the databases, one a line.")
    static final class ListAll implements Runnable {
        @Mixin
        ServerOptions remote;

        @Override
        public void run() {
            for (JsonNode database : remote.client().get(PATH)) {
                remote.terminal()
                        .out()
                        .println((database.path("name").asText() + "\t"
                                        + database.path("description").asText(""))
                                .strip());
            }
        }
    }

    @Command(name = "drop", description = "Drop a database with all its tables.")
    static final class Drop implements Runnable {
        @Mixin
        ServerOptions remote;

        @Mixin
        ConfirmationPrompt consent;

        @Parameters(paramLabel = "NAME", description = "The database.")
        private String name = "";

        @Override
        public void run() {
            consent.send(
                    remote.terminal(), remote.client(), client -> client.delete(PATH + "/" + ApiClient.encode(name)));
            remote.terminal().out().println("Dropped the database " + name + ".");
        }
    }
}
