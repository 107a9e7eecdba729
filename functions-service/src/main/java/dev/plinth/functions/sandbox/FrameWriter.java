package dev.plinth.functions.sandbox;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Writes to a process on a thread of its own, since a busy script leaves its pipe full. Queued frames share a write. */
final class FrameWriter {
    private static final long ROOM = 256 * 1024;
    private static final CompletableFuture<Void> NO_WAIT = CompletableFuture.completedFuture(null);

    /** An empty one ends the writing. */
    private final BlockingQueue<Optional<Queued>> queue = new LinkedBlockingQueue<>();

    private final AtomicLong queuedBytes = new AtomicLong();
    private volatile boolean closed;

    private record Queued(Frame frame, CompletableFuture<Void> written) {}

    /** Never blocks. A sender that could send without end must wait for the future, which bounds the queue. */
    CompletableFuture<Void> send(Frame frame) {
        CompletableFuture<Void> written =
                queuedBytes.addAndGet(frame.weight()) <= ROOM ? NO_WAIT : new CompletableFuture<>();
        queue.add(Optional.of(new Queued(frame, written)));
        if (closed) {
            close();
        }
        return written;
    }

    /** For a frame without content, of which a session sends only so many. */
    void signal(Frame.Kind kind, int session, int ref) {
        var _ = send(Frame.signal(kind, session, ref));
    }

    /** Blocks until this or the pipe is closed. */
    void writeTo(OutputStream pipe) {
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(pipe, 32 * 1024))) {
            for (Optional<Queued> next = queue.take(); next.isPresent(); next = queue.take()) {
                write(next.get(), out);
            }
        } catch (IOException | InterruptedException _) {
            // The process has ended, which its reader reports.
        }
    }

    /** Drops what is queued, and whatever is sent later. */
    void close() {
        closed = true;
        for (Optional<Queued> next; (next = queue.poll()) != null; ) {
            next.ifPresent(queued -> queued.written().complete(null));
        }
        queue.add(Optional.empty());
    }

    private void write(Queued queued, DataOutputStream out) throws IOException {
        try {
            queued.frame().write(out);
            if (queue.isEmpty()) {
                out.flush();
            }
        } finally {
            queuedBytes.addAndGet(-queued.frame().weight());
            queued.written().complete(null);
        }
    }
}
