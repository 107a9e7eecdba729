package dev.plinth.store.embedded.redis;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.StartupException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;

/** The Redis server that ships on the class path. */
public final class RedisProgram {
    private static final Map<String, String> BY_PLATFORM = Map.of(
            "Linux amd64", "redis-server-6.2.6-v5-linux-amd64",
            "Linux aarch64", "redis-server-6.2.7-linux-arm64",
            "Mac OS X x86_64", "redis-server-6.2.6-v5-darwin-amd64",
            "Mac OS X aarch64", "redis-server-6.2.6-v5-darwin-arm64");

    private RedisProgram() {}

    /** Unpacks it into the folder unless it is there. The file appears whole or not at all. */
    public static Path in(Path folder) throws IOException {
        String platform = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        String name = BY_PLATFORM.get(platform);
        if (name == null) {
            throw new StartupException("This build has no embedded Redis for " + platform + ". Set REDIS_URL.");
        }
        Path program = folder.resolve(name);
        if (!Files.isExecutable(program)) {
            Path draft = folder.resolve(name + ".unpacking");
            try (InputStream packed = requireNonNull(RedisProgram.class.getResourceAsStream("/" + name))) {
                Files.copy(packed, draft, StandardCopyOption.REPLACE_EXISTING);
            }
            Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rwx------"));
            Files.move(draft, program, StandardCopyOption.ATOMIC_MOVE);
        }
        return program;
    }
}
