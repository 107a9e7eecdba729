package dev.plinth.store.embedded.postgres;

import dev.plinth.core.error.StartupException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tukaani.xz.XZInputStream;

/** The PostgreSQL programs that ship on the class path, unpacked once into a cache that all data folders share. */
record PostgresBinaries(Path home) {
    /** The major version, which a data folder must match. */
    static final String MAJOR_VERSION = "17";

    private static final Logger log = LoggerFactory.getLogger(PostgresBinaries.class);
    private static final String VERSION = MAJOR_VERSION + ".12.0";

    static PostgresBinaries in(Path cache) {
        Path home = cache.resolve("postgres-" + VERSION + "-" + platform());
        try {
            if (!Files.isDirectory(home)) {
                install(Files.createDirectories(cache), home);
            }
            return new PostgresBinaries(home);
        } catch (IOException unwritable) {
            throw new StartupException(
                    "Cannot unpack PostgreSQL into " + cache + " (" + unwritable + "). Choose another CACHE_DIR.",
                    unwritable);
        }
    }

    String program(String name) {
        return home.resolve("bin", name).toString();
    }

    /** The folder appears whole or not at all, even when two servers start together. */
    private static void install(Path cache, Path home) throws IOException {
        Path draft = Files.createTempDirectory(cache, "unpacking-");
        try (InputStream archive = archive()) {
            log.info("Unpacking PostgreSQL into {}", home);
            unpack(archive, draft);
            Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rwxr-xr-x"));
            Files.move(draft, home, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            if (!Files.isDirectory(home)) {
                throw failure;
            }
        } finally {
            FileTrees.delete(draft);
        }
    }

    private static void unpack(InputStream archive, Path folder) throws IOException {
        TarArchiveInputStream tar = new TarArchiveInputStream(new XZInputStream(new BufferedInputStream(archive)));
        for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
            Path path = entry.resolveIn(folder);
            Files.createDirectories(entry.isDirectory() ? path : path.getParent());
            if (entry.isSymbolicLink()) {
                Files.createSymbolicLink(path, Path.of(entry.getLinkName()));
            } else if (entry.isLink()) {
                Files.createLink(path, folder.resolve(entry.getLinkName()));
            } else if (!entry.isDirectory()) {
                Files.copy(tar, path);
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-xr-x"));
            }
        }
    }

    private static InputStream archive() {
        InputStream archive = PostgresBinaries.class.getResourceAsStream("/postgres-" + platform() + ".txz");
        if (archive == null) {
            throw new StartupException(
                    "This build has no embedded PostgreSQL for " + platform() + ". Set DATABASE_URL.");
        }
        return archive;
    }

    /** As the archives spell it. */
    private static String platform() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).replace("mac os x", "darwin");
        return system + "-"
                + System.getProperty("os.arch").replace("amd64", "x86_64").replace("aarch64", "arm_64");
    }
}
