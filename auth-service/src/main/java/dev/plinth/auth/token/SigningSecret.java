package dev.plinth.auth.token;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_DNS;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_MEMBERS;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET_PREVIOUS;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The secret that signs tokens: the operator's, or else one made once and kept in the data folder.
 *
 * @param previous signs nothing, but what it has signed is still accepted
 */
public record SigningSecret(String current, Optional<String> previous) {
    private static final Logger log = LoggerFactory.getLogger(SigningSecret.class);

    private static final String FILE = "jwt-secret";
    private static final int SAFE_BYTES = 32;

    /** Blocks, since it may read or write a file. */
    public static SigningSecret load(Settings settings) {
        Optional<String> given = settings.get(JWT_SECRET);
        boolean strong = given.filter(secret -> secret.getBytes(UTF_8).length >= SAFE_BYTES)
                .isPresent();
        boolean clustered = settings.isSet(CLUSTER_MEMBERS) || settings.isSet(CLUSTER_DNS);
        if (clustered && !strong) {
            throw new StartupException(JWT_SECRET.name() + " must be set in a cluster, to the same " + SAFE_BYTES
                    + " or more bytes on every node.");
        }
        if (given.isPresent() && !strong) {
            log.warn(
                    "{} is shorter than {} bytes. Whoever guesses it can sign in as anyone.",
                    JWT_SECRET.name(),
                    SAFE_BYTES);
        }
        String current = given.orElseGet(() -> kept(settings.dataDirectory().resolve(FILE)));
        return new SigningSecret(
                current, settings.get(JWT_SECRET_PREVIOUS).filter(previous -> !previous.equals(current)));
    }

    /** The current one first. */
    public List<String> accepted() {
        return Stream.concat(Stream.of(current), previous.stream()).toList();
    }

    @Override
    public String toString() {
        return JWT_SECRET.name();
    }

    private static String kept(Path file) {
        try {
            if (Files.notExists(file)) {
                generate(file);
            }
            String secret = Files.readString(file).strip();
            if (secret.length() < SAFE_BYTES) {
                throw new StartupException(
                        file + " is damaged. Delete it to get a new secret, which signs everyone out.");
            }
            return secret;
        } catch (IOException failure) {
            throw new StartupException(
                    "Cannot keep the token secret in " + file + " (" + failure + "). Set " + JWT_SECRET.name()
                            + " instead.",
                    failure);
        }
    }

    /** A temporary file is for its owner alone, and the move leaves no half-written secret after a crash. */
    private static void generate(Path file) throws IOException {
        Path draft = Files.createTempFile(Files.createDirectories(file.getParent()), FILE, ".new");
        Files.writeString(draft, RandomSecrets.next() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
