package dev.plinth.functions.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the script processes if the server is killed, since one in an endless loop would never notice. A shell is told
 * their ids at each change, and kills the last that it was told when its pipe closes. It runs only while they do.
 */
final class OrphanKiller {
    private static final Logger log = LoggerFactory.getLogger(OrphanKiller.class);
    private static final String SCRIPT = "while read -r line; do ids=$line; done; [ -z \"$ids\" ] || kill -9 $ids";

    private final Set<Long> ids = new HashSet<>();
    private @Nullable Process shell;

    synchronized void watch(Process process) {
        ids.add(process.pid());
        tell();
        var _ = process.onExit().thenRun(() -> forget(process));
    }

    private synchronized void forget(Process process) {
        ids.remove(process.pid());
        tell();
    }

    private void tell() {
        try {
            if (shell == null || !shell.isAlive()) {
                if (ids.isEmpty()) {
                    return;
                }
                ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-c", SCRIPT)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .redirectError(ProcessBuilder.Redirect.DISCARD);
                builder.environment().clear();
                shell = builder.start();
            }
            OutputStream pipe = shell.getOutputStream();
            pipe.write(ids.stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(" ", "", "\n"))
                    .getBytes(UTF_8));
            pipe.flush();
            if (ids.isEmpty()) {
                pipe.close();
                shell = null;
            }
        } catch (IOException failure) {
            log.warn("A script in an endless loop could outlive a killed server: {}", failure.toString());
        }
    }
}
