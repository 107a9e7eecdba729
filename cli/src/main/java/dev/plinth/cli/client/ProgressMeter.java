package dev.plinth.cli.client;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Locale;

/**
 * Shows on standard error how far a long transfer has come: one line rewritten in place for a person, a new line now
 * and then for a log. Work that ends quickly shows nothing.
 */
public final class ProgressMeter implements AutoCloseable {
    private static final Duration PAUSE_FOR_PERSON = Duration.ofMillis(250);
    private static final Duration PAUSE_FOR_LOG = Duration.ofSeconds(5);
    private static final String CLEAR_LINE = "\r\033[K";
    private static final double MEGABYTE = 1 << 20;

    private final Terminal terminal;
    private final String activity;
    private final long totalBytes;
    private final boolean inPlace;
    private long doneBytes;
    private long lastShown = System.nanoTime();

    /**
     * @param activity such as "Importing tracks.csv"
     * @param totalBytes 0 when it is not known
     */
    public ProgressMeter(Terminal terminal, String activity, long totalBytes) {
        this.terminal = terminal;
        this.activity = activity;
        this.totalBytes = totalBytes;
        this.inPlace = terminal.console().isPresent();
    }

    /** Tells of progress that is not counted in bytes. It is skipped when the last line is still new. */
    public synchronized void show(String detail) {
        long now = System.nanoTime();
        if (now - lastShown < (inPlace ? PAUSE_FOR_PERSON : PAUSE_FOR_LOG).toNanos()) {
            return;
        }
        lastShown = now;
        String line = activity + ": " + detail;
        terminal.err().print(inPlace ? CLEAR_LINE + line : line + System.lineSeparator());
    }

    /** The same stream, advancing this as it is read. */
    InputStream watch(InputStream stream) {
        return new FilterInputStream(stream) {
            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int count = super.read(buffer, offset, length);
                advance(Math.max(count, 0));
                return count;
            }
        };
    }

    @Override
    public void close() {
        if (inPlace) {
            terminal.err().print(CLEAR_LINE);
        }
    }

    private synchronized void advance(int bytes) {
        doneBytes += bytes;
        show(String.format(Locale.ROOT, "%.1f MB", doneBytes / MEGABYTE)
                + (totalBytes > 0 ? " (" + 100 * doneBytes / totalBytes + "%)" : ""));
    }
}
