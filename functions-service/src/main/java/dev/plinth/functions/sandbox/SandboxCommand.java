package dev.plinth.functions.sandbox;

import static dev.plinth.core.settings.SettingRegistry.SCRIPT_MEMORY;

import dev.plinth.core.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts Deno with no permission at all, and with limits on its memory. */
final class SandboxCommand {
    private static final long MEGABYTE = 1024 * 1024;

    /** What V8 and its threads reserve, and mostly never touch, whatever the script does. */
    private static final long RESERVED_MEGABYTES = 700;

    /**
     * V8's own limit leaves out buffers, so the shell sets one on all memory. It also tells Linux to end a script before
     * the server when memory runs out. Deno would open a debugger's port at SIGUSR1, which a script can send to itself.
     */
    private static final String LIMITS = """
            ulimit -c 0
            ulimit -d "$1" 2> /dev/null
            shift
            { echo 1000 > /proc/self/oom_score_adj; } 2> /dev/null
            if /usr/bin/env --block-signal=USR1 true 2> /dev/null; then exec /usr/bin/env --block-signal=USR1 "$@"; fi
            exec "$@"
            """;

    private static final List<String> OPTIONS = List.of(
            "run",
            "--no-prompt",
            "--no-remote",
            "--no-npm",
            "--deny-import",
            "--no-config",
            "--no-lock",
            "--no-code-cache",
            "--node-modules-dir=none",
            // Packages read variables such as NODE_ENV. Each is then undefined, where it would be an error.
            "--ignore-env",
            // Gives objects the language's __proto__.
            "--unstable-unsafe-proto");

    /** No folder can be made under /dev/null, so Deno's caches, localStorage and the Cache API have nowhere to write. */
    private static final Map<String, String> ENVIRONMENT = Map.of(
            "DENO_DIR", "/dev/null/deno",
            "TMPDIR", "/dev/null/tmp",
            "DENO_NO_UPDATE_CHECK", "1",
            "DENO_NO_PACKAGE_JSON", "1",
            "NO_COLOR", "1");

    private final Path folder;
    private final long heapMegabytes;
    private final OrphanKiller orphans = new OrphanKiller();
    private @Nullable DenoInstallation installation;

    SandboxCommand(Settings settings) {
        this.folder = settings.dataDirectory().resolve("deno").toAbsolutePath();
        this.heapMegabytes = settings.get(SCRIPT_MEMORY) / MEGABYTE;
    }

    long heapMegabytes() {
        return heapMegabytes;
    }

    /** Blocks. */
    Process start() throws IOException {
        DenoInstallation installed = installed();
        long kilobytes = (RESERVED_MEGABYTES + 2 * heapMegabytes) * 1024;
        List<String> command = new ArrayList<>(List.of(
                "/bin/sh",
                "-c",
                LIMITS,
                "sandbox",
                Long.toString(kilobytes),
                installed.deno().toString()));
        command.addAll(OPTIONS);
        command.add("--v8-flags=--max-semi-space-size=2,--max-old-space-size=" + heapMegabytes);
        command.add(installed.program().toString());
        ProcessBuilder builder = new ProcessBuilder(command).directory(new File("/"));
        builder.environment().clear();
        builder.environment().putAll(ENVIRONMENT);
        Process process = builder.start();
        orphans.watch(process);
        return process;
    }

    private synchronized DenoInstallation installed() throws IOException {
        if (installation == null || !Files.exists(installation.deno()) || !Files.exists(installation.program())) {
            installation = DenoInstallation.unpack(folder);
        }
        return installation;
    }
}
