package dev.plinth.storage.image;

import dev.plinth.core.error.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * libwebp's two programs, which turn PNG into WebP and back. They come from scrimage's jar, but are run here, since
 * scrimage leaves a new copy of each in the temporary folder at every start. Blocks.
 */
final class WebpPrograms {
    private static final Logger log = LoggerFactory.getLogger(WebpPrograms.class);
    private static final String PACKED = "/dist_webp_binaries/libwebp-1.4.0-%s/bin/%s";
    private static final int LONGEST_MINUTES = 5;

    private final Path folder;
    private final Set<String> unpacked = new HashSet<>();

    WebpPrograms(Path folder) {
        this.folder = folder;
    }

    byte[] fromPng(byte[] png, int quality) throws IOException {
        return run("cwebp", png, "-q", Integer.toString(quality));
    }

    byte[] toPng(byte[] webp) throws IOException {
        return run("dwebp", webp);
    }

    /** Both programs read all their input before they write, so one thread can serve both pipes. */
    private byte[] run(String name, byte[] input, String... options) throws IOException {
        Process process = start(name, options);
        try (InputStream output = process.getInputStream()) {
            var _ = process.onExit()
                    .orTimeout(LONGEST_MINUTES, TimeUnit.MINUTES)
                    .exceptionally(_ -> process.destroyForcibly());
            try (OutputStream pipe = process.getOutputStream()) {
                pipe.write(input);
            }
            byte[] converted = output.readAllBytes();
            if (process.onExit().join().exitValue() != 0) {
                throw new IOException(name + " ended with status " + process.exitValue());
            }
            return converted;
        } finally {
            process.destroyForcibly();
        }
    }

    private Process start(String name, String... options) {
        try {
            List<String> command = new ArrayList<>(List.of(unpack(name).toString()));
            command.addAll(List.of(options));
            command.addAll(List.of("-o", "-", "--", "-"));
            return new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException failure) {
            log.error("{} could not be started: {}", name, failure.toString());
            throw ErrorCode.UNAVAILABLE.because("WebP cannot be read or written now; the server's log has the reason.");
        }
    }

    /** On its first use after each start, so that an older or a half-written copy is never run. */
    private synchronized Path unpack(String name) throws IOException {
        Path program = folder.resolve(name);
        if (!unpacked.contains(name)) {
            try (InputStream packed = WebpPrograms.class.getResourceAsStream(PACKED.formatted(platform(), name))) {
                if (packed == null) {
                    throw new IOException("This build has none for " + platform());
                }
                Files.createDirectories(folder);
                Files.copy(packed, program, StandardCopyOption.REPLACE_EXISTING);
            }
            Files.setPosixFilePermissions(program, PosixFilePermissions.fromString("rwx------"));
            unpacked.add(name);
        }
        return program;
    }

    private static String platform() {
        boolean arm = System.getProperty("os.arch").equals("aarch64");
        String system = System.getProperty("os.name");
        return switch (system) {
            case "Linux" -> arm ? "linux-aarch64" : "linux-x86-64";
            case "Mac OS X" -> arm ? "mac-arm64" : "mac-x86-64";
            default -> system;
        };
    }
}
