package dev.plinth.functions.sandbox;

import static dev.plinth.core.settings.SettingRegistry.SCRIPT_MEMORY;

import com.caoccao.javet.enums.JSRuntimeType;
import com.caoccao.javet.exceptions.JavetException;
import com.caoccao.javet.interop.loader.JavetLibLoader;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** How a script process is started. V8's library is unpacked into the data folder once, on first use. */
public final class SandboxCommand {
    private static final long MEGABYTE = 1024 * 1024;
    private static final List<String> JAVA_OPTIONS = List.of(
            "-Xms8m",
            "-Xmn8m",
            "-Xmx512m",
            "-Xss8m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "-XX:+SuppressFatalErrorMessage",
            "-XX:-CreateCoredumpOnCrash",
            "-Xlog:disable",
            "--enable-native-access=ALL-UNNAMED");

    private final Path folder;
    private final long heapMegabytes;

    public SandboxCommand(Settings settings) {
        this.folder = settings.dataDirectory().resolve("v8");
        this.heapMegabytes = settings.get(SCRIPT_MEMORY) / MEGABYTE;
    }

    long heapMegabytes() {
        return heapMegabytes;
    }

    Process start() throws IOException {
        unpack();
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JAVA_OPTIONS);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), SandboxMain.class.getName()));
        command.addAll(List.of(folder.toString(), Long.toString(heapMegabytes)));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().clear();
        return builder.start();
    }

    private synchronized void unpack() throws IOException {
        try {
            JavetLibLoader loader = new JavetLibLoader(JSRuntimeType.V8);
            Path library = folder.resolve(loader.getLibFileName());
            if (!Files.exists(library)) {
                copy(loader.getResourceFileName(), library);
            }
        } catch (JavetException unknownPlatform) {
            throw unsupported();
        }
    }

    private void copy(String resource, Path library) throws IOException {
        try (InputStream packed = JavetLibLoader.class.getResourceAsStream(resource)) {
            if (packed == null) {
                throw unsupported();
            }
            Path partial = Files.createDirectories(folder).resolve(UUID.randomUUID() + ".partial");
            Files.copy(packed, partial);
            // It is never unpacked again, so a power cut must not leave its name on half of it.
            try (FileChannel written = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(partial, library, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    private static PlinthException unsupported() {
        return ErrorCode.UNSUPPORTED.because("Scripts cannot run: this build of Plinth has no V8 for "
                + System.getProperty("os.name") + " on " + System.getProperty("os.arch") + ".");
    }
}
