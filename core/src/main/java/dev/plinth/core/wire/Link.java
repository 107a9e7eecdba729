package dev.plinth.core.wire;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.net.ConnectException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The traffic with one other node. Frames that are posted in one turn of the event loop leave as one sealed batch,
 * which is what makes a remote call cheap. Use it on one context.
 *
 * <p>A batch begins with the sender's clock, and an echo of the latest clock that it had from the recipient. An echo
 * therefore shows how old a batch is at most, and that both directions work, although no two clocks agree.
 */
public final class Link {
    private static final long ORIGIN = System.nanoTime() - 1;
    private static final int HEADER_BYTES = 2 * Long.BYTES;
    private static final int FULL_BATCH_BYTES = 64 * 1024;
    private static final long MOST_UNSENT_BYTES = 128 * 1024 * 1024;

    private final String recipient;
    private final Context context;
    private final Wire wire;
    private final Seal seal;
    private final Consumer<List<Long>> onBreak;
    private List<Frame> waiting = new ArrayList<>();
    private int waitingBytes;
    private long unsentBytes;
    private long theirClock;
    private long echo;

    /** @param onBreak is given the calls that surely never left */
    public Link(String recipient, Context context, Wire wire, Seal seal, Consumer<List<Long>> onBreak) {
        this.recipient = recipient;
        this.context = context;
        this.wire = wire;
        this.seal = seal;
        this.onBreak = onBreak;
    }

    /** In nanoseconds, and above zero. */
    public static long clock() {
        return System.nanoTime() - ORIGIN;
    }

    /** When the newest batch that is known to have arrived was sent, by {@link #clock}; zero before the first. */
    public long echo() {
        return echo;
    }

    public boolean isCongested() {
        return unsentBytes > MOST_UNSENT_BYTES;
    }

    public void post(Frame frame) {
        if (waiting.isEmpty()) {
            context.runOnContext(_ -> flush());
        }
        waiting.add(frame);
        waitingBytes += frame.body().length;
        if (waitingBytes >= FULL_BATCH_BYTES) {
            flush();
        }
    }

    public Future<Void> flush() {
        if (waiting.isEmpty()) {
            return Future.succeededFuture();
        }
        List<Frame> frames = waiting;
        Buffer batch = Buffer.buffer(waitingBytes + 64 * frames.size())
                .appendLong(clock())
                .appendLong(theirClock);
        frames.forEach(frame -> frame.writeTo(batch));
        waiting = new ArrayList<>();
        waitingBytes = 0;
        int size = batch.length();
        unsentBytes += size;
        return wire.send(recipient, seal.seal(recipient, batch))
                .onComplete(sent -> context.runOnContext(_ -> {
                    unsentBytes -= size;
                    if (sent.failed()) {
                        onBreak.accept(sent.cause() instanceof ConnectException ? callsIn(frames) : List.of());
                    }
                }));
    }

    public List<Frame> read(Buffer batch) {
        theirClock = batch.getLong(0);
        echo = Math.max(echo, batch.getLong(Long.BYTES));
        return Frame.readAll(batch, HEADER_BYTES);
    }

    private static List<Long> callsIn(List<Frame> frames) {
        return frames.stream()
                .filter(frame -> frame.kind() == Frame.Kind.CALL)
                .map(Frame::call)
                .toList();
    }
}
