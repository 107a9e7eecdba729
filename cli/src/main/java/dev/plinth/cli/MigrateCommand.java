package dev.plinth.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.json.Json;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "migrate", description = "Apply a migration file, or a ZIP of them, skipping those already applied.")
public final class MigrateCommand implements Runnable {
    private static final String PATH = "/api/migrations";

    @Mixin
    ServerOptions remote;

    @Mixin
    ConfirmationPrompt consent;

    @Parameters(paramLabel = "FILE", description = "A .yaml or .zip file.")
    private Path file = Path.of("");

    @Option(names = "--db", paramLabel = "NAME", description = "The database. Default: default.")
    private @Nullable String database;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        ApiClient client = remote.client(database);
        for (JsonNode migration : upload(client)) {
            String version = migration.path("version").asText();
            String title = version + " " + migration.path("name").asText();
            if (migration.path("status").asText().equals("applied")) {
                terminal.out().println("Already applied: " + title);
            } else {
                warn(consent.send(
                        terminal,
                        client,
                        confirmed -> confirmed.send("POST", PATH + "/" + version + "/apply", Json.object())));
                terminal.out().println("Applied " + title);
            }
        }
    }

    private JsonNode upload(ApiClient client) {
        boolean archive = file.toString().toLowerCase(Locale.ROOT).endsWith(".zip");
        try (ProgressMeter progress = new ProgressMeter(remote.terminal(), "Sending " + file, 0)) {
            JsonNode reply = client.upload(
                    PATH + (archive ? "/import" : "/upload"),
                    file,
                    archive ? "application/zip" : "application/yaml",
                    progress);
            warn(reply);
            return archive ? reply.path("migrations") : Json.array().add(reply);
        }
    }

    private void warn(JsonNode reply) {
        reply.path("warnings").forEach(warning -> remote.terminal().err().println("warning: " + warning.asText()));
    }
}
