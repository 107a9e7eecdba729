package dev.plinth.functions.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.stream.SizeAndDigest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.UUID;
import java.util.zip.GZIPInputStream;

/** Deno and the sandbox's program, which the build puts in the jar. They are unpacked into the data folder on first use. */
record DenoInstallation(Path deno, Path program) {
    /** Blocks. Each file's name tells its version, so one that exists is right. */
    static DenoInstallation unpack(Path folder) throws IOException {
        String version = text("deno.version")
                .orElseThrow(() -> ErrorCode.UNSUPPORTED.because(
                        "Scripts cannot run: " + text("absent.txt").orElse("this build of Plinth has no Deno") + "."));
        byte[] source = text("main.js").orElseThrow().getBytes(UTF_8);
        SizeAndDigest digest = new SizeAndDigest();
        digest.add(source, 0, source.length);
        DenoInstallation installation = new DenoInstallation(
                folder.resolve("deno-" + version),
                folder.resolve("sandbox-" + digest.sha256().substring(0, 16) + ".js"));
        Files.createDirectories(folder);
        if (!Files.exists(installation.program)) {
            installation.removeOtherVersions();
            install(new ByteArrayInputStream(source), installation.program);
        }
        if (!Files.exists(installation.deno)) {
            try (InputStream packed = requireNonNull(DenoInstallation.class.getResourceAsStream("deno.gz"));
                    InputStream binary = new GZIPInputStream(packed, 64 * 1024)) {
                install(binary, installation.deno);
            }
        }
        return installation;
    }

    private void removeOtherVersions() throws IOException {
        Path folder = requireNonNull(deno.getParent());
        removeFrom(folder, "{deno,sandbox}-*");
        // Version 0.1.0 unpacked its engine there.
        Path v8 = folder.resolveSibling("v8");
        if (Files.isDirectory(v8)) {
            removeFrom(v8, "libjavet*");
        }
    }

    private void removeFrom(Path folder, String pattern) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, pattern)) {
            for (Path file : files) {
                if (!file.equals(deno) && !file.equals(program)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }

    private static void install(InputStream content, Path file) throws IOException {
        Path partial = file.resolveSibling(UUID.randomUUID() + ".partial");
        try {
            Files.copy(content, partial);
            Files.setPosixFilePermissions(partial, PosixFilePermissions.fromString("rwx------"));
            // It is never unpacked again, so a power cut must not leave its name on half of it.
            try (FileChannel written = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static Optional<String> text(String resource) {
        try (InputStream content = DenoInstallation.class.getResourceAsStream(resource)) {
            return content == null ? Optional.empty() : Optional.of(new String(content.readAllBytes(), UTF_8).strip());
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
