package dev.plinth.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** The session that {@code plinth login} keeps for later commands, in a file that only its owner can read. */
public record SavedLogin(int format, URI server, String accessToken, String refreshToken, long expTime) {
    private static final int FORMAT = 1;
    private static final Duration RENEWAL_MARGIN = Duration.ofMinutes(1);

    /** @param session the answer to a login or a refresh */
    public static SavedLogin of(URI server, JsonNode session) {
        if (!session.path("accessToken").isTextual()) {
            throw new CommandFailure(server + " did not answer as Plinth does. Check the address.");
        }
        return new SavedLogin(
                FORMAT,
                server,
                session.path("accessToken").asText(),
                session.path("refreshToken").asText(),
                session.path("expTime").asLong());
    }

    public static Optional<SavedLogin> load(Terminal terminal) {
        Path file = file(terminal);
        try {
            JsonNode saved = Json.MAPPER.readTree(Files.readAllBytes(file));
            if (saved.path("format").asInt() != FORMAT) {
                throw new IOException("unknown format");
            }
            return Optional.of(of(ApiClient.address(saved.path("server").asText()), saved));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException | CommandFailure unreadable) {
            throw new CommandFailure(
                    "Cannot read the saved login in " + file + ". Run: plinth login --email <yours>", unreadable);
        }
    }

    public void save(Terminal terminal) {
        Path file = file(terminal);
        try {
            // A temporary file is private from the start.
            Path draft = Files.createTempFile(Files.createDirectories(file.getParent()), "login", ".tmp");
            Files.move(Files.write(draft, Json.bytes(this)), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException unwritable) {
            throw new CommandFailure("Cannot save the login in " + file + ": " + unwritable, unwritable);
        }
    }

    /** This login, or a renewed and saved one when its token is about to lapse. */
    public SavedLogin fresh(Terminal terminal) {
        if (terminal.clock().instant().plus(RENEWAL_MARGIN).toEpochMilli() < expTime) {
            return this;
        }
        try {
            SavedLogin renewed = of(
                    server,
                    new ApiClient(server)
                            .send("POST", "/api/auth/refresh-token", Map.of("refreshToken", refreshToken)));
            renewed.save(terminal);
            return renewed;
        } catch (ServerRefusal refused) {
            throw new CommandFailure(
                    "The saved login could not be renewed: " + refused.getMessage()
                            + " Run: plinth login --email <yours>",
                    refused);
        }
    }

    @Override
    public String toString() {
        return "SavedLogin[" + server + "]";
    }

    private static Path file(Terminal terminal) {
        return terminal.variable("XDG_CONFIG_HOME")
                .map(Path::of)
                .orElseGet(() -> Path.of(terminal.variable("HOME").orElse(System.getProperty("user.home")), ".config"))
                .resolve("plinth", "login.json");
    }
}
