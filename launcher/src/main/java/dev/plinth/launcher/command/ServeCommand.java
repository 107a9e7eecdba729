package dev.plinth.launcher.command;

import dev.plinth.cli.RootCommand;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.logging.Logs;
import dev.plinth.launcher.server.HeapTrimmer;
import dev.plinth.launcher.server.Server;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "serve",
        description = "Run the server. Settings come from these flags, then the environment, then ./.env.",
        sortOptions = false)
final class ServeCommand implements Callable<Integer> {
    private final Map<String, String> flags = new HashMap<>();

    @Spec
    private CommandSpec command;

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port (SERVER_PORT). Default: 1105.")
    void port(String port) {
        flags.put("SERVER_PORT", port);
    }

    @Option(names = "--data-dir", paramLabel = "D", description = "The data folder (DATA_DIR). Default: ./data.")
    void dataDirectory(String directory) {
        flags.put("DATA_DIR", directory);
    }

    @Option(
            names = "--schema-dir",
            paramLabel = "D",
            description = "The folder of snapshot.json (SCHEMA_DIR). Default: the data folder.")
    void schemaDirectory(String directory) {
        flags.put("SCHEMA_DIR", directory);
    }

    @Option(names = "--services", paramLabel = "a,b", description = "The services to run (SERVICES). Default: all.")
    void services(String names) {
        flags.put("SERVICES", names);
    }

    @Override
    public Integer call() throws InterruptedException {
        Terminal terminal = RootCommand.terminalOf(command);
        Settings settings = LocalSettings.of(terminal, flags);
        Logs.configure(settings);
        try {
            serve(new Server(settings), terminal);
        } finally {
            // The reason for a refused start is printed next, and should be the last line.
            Logs.flush();
        }
        return 0;
    }

    private static void serve(Server server, Terminal terminal) throws InterruptedException {
        // Hooked before the start, so that a signal during it leaves no PostgreSQL behind.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server), "plinth-stop"));
        if (server.start()) {
            HeapTrimmer.start();
            Logs.flush();
            terminal.out()
                    .println("Plinth is ready"
                            + server.url().map(url -> " at " + url).orElse(""));
        }
        server.awaitStop();
    }

    private static void stop(Server server) {
        server.close();
        Logs.flush();
    }
}
