package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.launcher.logging.Logs;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;

/** What the servers of this JVM log. */
public final class CapturedLog {
    private static volatile ByteArrayOutputStream latest = new ByteArrayOutputStream();

    private CapturedLog() {}

    /** For the work of {@link #during} to wait for a line. */
    public static String soFar() {
        return latest.toString(UTF_8);
    }

    public static String during(Runnable work) {
        Logs.flush();
        PrintStream usual = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        latest = log;
        System.setErr(new PrintStream(log, true, UTF_8));
        try {
            work.run();
        } finally {
            Logs.flush();
            System.setErr(usual);
        }
        return log.toString(UTF_8);
    }
}
