package dev.plinth.launcher.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;

/** What the servers of this JVM log. */
public final class CapturedLog {
    private CapturedLog() {}

    public static String during(Runnable work) {
        PrintStream usual = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, UTF_8));
        try {
            work.run();
        } finally {
            System.setErr(usual);
        }
        return log.toString(UTF_8);
    }
}
