package dev.plinth.bench.server;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Plinth as a user starts it: {@code ./plinth serve}, with its embedded PostgreSQL and the default settings. */
public final class PlinthServer {
    /** Of every account. */
    public static final String PASSWORD = "a password for benchmarks";

    private static final String ADMIN_EMAIL = "admin@example.com";

    private final ServerProcess process;
    private final Path folder;
    private final Account admin;

    /** Someone who is signed in. */
    public record Account(String id, String token, ApiClient client) {}

    private PlinthServer(ServerProcess process, Path folder) {
        this.folder = folder;
        this.process = process;
        this.admin = signIn("/api/auth/login", ADMIN_EMAIL);
    }

    /**
     * @param snapshot the text of {@code snapshot.json}
     * @param settings those that are to differ from the defaults
     */
    public static PlinthServer start(Workspace workspace, String snapshot, Map<String, String> settings) {
        return start(Workspace.checkout(), workspace, snapshot, settings);
    }

    /** From another checkout, which must be built already. */
    public static PlinthServer start(
            Path checkout, Workspace workspace, String snapshot, Map<String, String> settings) {
        int port = Workspace.freePort();
        Path folder = requireNonNull(
                workspace.write("plinth-" + port + "/snapshot.json", snapshot).getParent());
        Map<String, String> environment = new HashMap<>(Map.of("ADMIN_EMAIL", ADMIN_EMAIL, "ADMIN_PASSWORD", PASSWORD));
        environment.putAll(settings);
        List<String> command = List.of(
                checkout.toAbsolutePath().resolve("plinth").toString(),
                "serve",
                "--port=" + port,
                "--data-dir=" + folder);
        ServerProcess process = workspace.own(new ServerProcess(
                ServerProcess.command(environment, command), folder.resolve("plinth.log"), port, "/ready"));
        process.start();
        return new PlinthServer(process, folder);
    }

    public ServerProcess process() {
        return process;
    }

    /** The data folder. */
    public Path folder() {
        return folder;
    }

    public URI url() {
        return process.url();
    }

    public Account admin() {
        return admin;
    }

    public Account register(String email) {
        return signIn("/api/auth/register", email);
    }

    /** Imports a CSV file as the admin, and gives the number of rows. */
    public long importCsv(String table, Path file) {
        try (ProgressMeter progress = new ProgressMeter(
                Terminal.ofThisProcess(), "Importing " + table, file.toFile().length())) {
            return admin.client()
                    .upload("/api/collections/" + table + "/import", file, "text/csv", progress)
                    .path("imported")
                    .asLong();
        }
    }

    private Account signIn(String path, String email) {
        ApiClient anonymous = new ApiClient(url());
        JsonNode session = anonymous.send("POST", path, Map.of("email", email, "password", PASSWORD));
        String token = session.path("accessToken").asText();
        return new Account(
                session.at("/user/id").asText(), token, anonymous.withHeader("Authorization", "Bearer " + token));
    }
}
