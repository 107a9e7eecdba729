package dev.plinth.launcher.logging;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.plinth.core.telemetry.Trace;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.slf4j.event.KeyValuePair;

/**
 * Logback's asynchronous appender, with what it lacks: a count of the lines that it drops when it is full, and a flush
 * that does not stop it. Only its own thread writes to standard error, so a reader that stalls holds up no other.
 */
final class LogQueue extends AsyncAppender {
    static final String NAME = "stderr";

    private static final int MOST_WAITING = 4_096;
    private static final Duration LONGEST_FLUSH = Duration.ofSeconds(5);

    private volatile LogFormat format = LogFormat.TEXT;

    // Guarded by this, which is never held during a write.
    private long accepted;
    private long written;
    private long dropped;

    private LogQueue() {}

    static LogQueue toStandardError(LoggerContext logback) {
        LogQueue queue = new LogQueue();
        Writer writer = queue.new Writer(logback.getLogger(LogQueue.class));
        writer.setContext(logback);
        writer.start();
        queue.setContext(logback);
        queue.setName(NAME);
        queue.setQueueSize(MOST_WAITING);
        queue.setDiscardingThreshold(0);
        queue.setNeverBlock(true);
        queue.addAppender(writer);
        queue.start();
        return queue;
    }

    void use(LogFormat chosen) {
        format = chosen;
    }

    /** Waits until the lines logged so far are written, or for five seconds. */
    synchronized void flush() {
        long target = accepted;
        long deadline = System.nanoTime() + LONGEST_FLUSH.toNanos();
        try {
            while (written < target && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Runs on the thread that logs, which alone knows the request. */
    @Override
    protected void append(ILoggingEvent event) {
        Trace trace = Trace.current();
        if (trace != null && event instanceof LoggingEvent line) {
            line.addKeyValuePair(new KeyValuePair(LogFormat.REQUEST_ID, trace.requestId()));
            trace.traceId().ifPresent(id -> line.addKeyValuePair(new KeyValuePair(LogFormat.TRACE_ID, id)));
        }
        super.append(event);
    }

    @Override
    protected synchronized void put(ILoggingEvent event) {
        if (getRemainingCapacity() == 0) {
            dropped++;
        } else {
            accepted++;
            super.put(event);
        }
    }

    /** Gives 0 while the queue is still full, so that a flood is told of once for each batch of lines. */
    private synchronized long takeDropped() {
        long count = getRemainingCapacity() == 0 ? 0 : dropped;
        dropped -= count;
        return count;
    }

    private synchronized void countWritten() {
        written++;
        notifyAll();
    }

    private final class Writer extends AppenderBase<ILoggingEvent> {
        private final Logger own;

        Writer(Logger own) {
            this.own = own;
        }

        @Override
        protected void append(ILoggingEvent event) {
            try {
                System.err.writeBytes(format.render(event));
                long lost = takeDropped();
                if (lost > 0) {
                    String notice = "Dropped " + lost + " log lines, because standard error was not read fast enough";
                    System.err.writeBytes(
                            format.render(new LoggingEvent(Logger.FQCN, own, Level.WARN, notice, null, null)));
                }
            } finally {
                countWritten();
            }
        }
    }
}
