package dev.plinth.store.embedded.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Runs other programs. They get none of Plinth's environment, which holds secrets and may hold {@code PG} settings. */
final class Programs {
    private Programs() {}

    static ProcessBuilder prepare(List<String> command) {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(new File("/")).redirectErrorStream(true);
        builder.environment().keySet().retainAll(Set.of("PATH"));
        return builder;
    }

    /** Runs a program to its end, and fails with what it printed. */
    static void run(List<String> command, String input) throws IOException {
        Process process = prepare(command).start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(UTF_8));
        }
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(output.strip());
        }
    }

    static boolean succeeds(List<String> command) {
        try {
            run(command, "");
            return true;
        } catch (IOException failure) {
            return false;
        }
    }

    /** Polls, since another process gives no other sign. */
    static boolean awaitUntil(BooleanSupplier condition, Duration patience) throws InterruptedIOException {
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            while (!condition.getAsBoolean()) {
                if (System.nanoTime() - deadline > 0) {
                    return false;
                }
                Thread.sleep(10);
            }
            return true;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
