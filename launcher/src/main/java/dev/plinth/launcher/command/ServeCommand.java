package dev.plinth.launcher.command;

import static dev.plinth.core.settings.SettingRegistry.DATA_DIR;
import static dev.plinth.core.settings.SettingRegistry.SCHEMA_DIR;
import static dev.plinth.core.settings.SettingRegistry.SERVER_PORT;
import static dev.plinth.core.settings.SettingRegistry.SERVICES;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_FOOTER;

import dev.plinth.cli.RootCommand;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.logging.Logs;
import dev.plinth.launcher.server.HeapTrimmer;
import dev.plinth.launcher.server.Server;
import dev.plinth.launcher.settings.MisspeltSettings;
import dev.plinth.launcher.settings.SettingsHelp;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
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

    @Spec
    void listSettingsInHelp(CommandSpec spec) {
        // The usage is also printed after a mistake in the arguments, which the long list would push out of sight.
        spec.usageMessage()
                .sectionMap()
                .put(SECTION_KEY_FOOTER, _ -> spec.commandLine().isUsageHelpRequested() ? SettingsHelp.text() : "");
    }

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port (SERVER_PORT).")
    void port(String port) {
        flags.put(SERVER_PORT.name(), port);
    }

    @Option(names = "--data-dir", paramLabel = "D", description = "The data folder (DATA_DIR).")
    void dataDirectory(String directory) {
        flags.put(DATA_DIR.name(), directory);
    }

    @Option(names = "--schema-dir", paramLabel = "D", description = "The folder of snapshot.json (SCHEMA_DIR).")
    void schemaDirectory(String directory) {
        flags.put(SCHEMA_DIR.name(), directory);
    }

    @Option(names = "--services", paramLabel = "a,b", description = "The services to run (SERVICES).")
    void services(String names) {
        flags.put(SERVICES.name(), names);
    }

    @Override
    public Integer call() throws InterruptedException {
        Terminal terminal = RootCommand.terminalOf(command);
        Settings settings = LocalSettings.of(terminal, flags);
        Logs.configure(settings);
        MisspeltSettings.warnings(settings).forEach(LoggerFactory.getLogger(ServeCommand.class)::warn);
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
