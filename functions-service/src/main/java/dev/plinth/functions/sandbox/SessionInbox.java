package dev.plinth.functions.sandbox;

import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Deadline;
import io.vertx.core.AsyncResult;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a session's thread waits for, with the memory that it takes and the session's deadline. Any thread may add. */
final class SessionInbox {
    /** The calls that a script has made and that are not yet answered. */
    private static final long MOST_HELD = 3L * Frame.LONGEST_PART;

    /** How long a session may wait behind others in a busy process, besides its own time. */
    static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    private final AnswerMemory memory;
    private final Duration timeout;
    private final LongSupplier busyNanos;
    private final AtomicLong held = new AtomicLong();
    private volatile Consumer<Frame> chunks = _ -> {};
    private volatile Allowance allowance;
    private volatile boolean refused;
    private volatile boolean lost;

    /** @param busyNanos the count when it began */
    private record Allowance(Deadline end, long busyNanos) {}

    sealed interface Event {}

    record Received(Frame frame) implements Event {}

    /** @param held the memory of the call, which is now free */
    record Answered(Frame call, long held, AsyncResult<HostAnswer> answer) implements Event {}

    /** @param how follows the script's name in a message */
    record Lost(String how) implements Event {}

    record Refused(PlinthException refusal) implements Event {}

    /** The client has all of a streamed response, or has gone. */
    record ResponseEnded() implements Event {}

    /** @param busyNanos counts the time for which the process's calls have kept each other waiting */
    SessionInbox(AnswerMemory memory, Duration timeout, LongSupplier busyNanos) {
        this.memory = memory;
        this.timeout = timeout;
        this.busyNanos = busyNanos;
        this.allowance = new Allowance(Deadline.in(timeout), busyNanos.getAsLong());
    }

    /** Chunks go straight to their readers, since the session's thread may be waiting for one of those. */
    void onChunk(Consumer<Frame> receiver) {
        chunks = receiver;
    }

    /** Charges a frame before it is read. Once one finds no room, the session fails and no other is let in. */
    boolean admit(long weight) {
        if (refused) {
            return false;
        }
        try {
            if (held.addAndGet(weight) <= MOST_HELD) {
                memory.charge(weight);
                return true;
            }
            lose("asked for more than " + MOST_HELD / 1024 / 1024 + " MB of calls at once");
        } catch (PlinthException refusal) {
            add(new Refused(refusal));
        }
        refused = true;
        return false;
    }

    void release(Frame frame) {
        held.addAndGet(-frame.weight());
        memory.release(frame.weight());
    }

    void receive(Frame frame) {
        switch (frame.kind()) {
            case PROGRESS -> {
                release(frame);
                allow(timeout);
            }
            case CHUNK -> {
                release(frame);
                chunks.accept(frame);
            }
            default -> add(new Received(frame));
        }
    }

    void add(Event event) {
        events.add(event);
    }

    void lose(String how) {
        lost = true;
        add(new Lost(how));
    }

    /** For a wait that was no fault of the script's. */
    void extend(Duration more) {
        Allowance old = allowance;
        allowance = new Allowance(old.end().plus(more), old.busyNanos());
    }

    void allow(Duration fromNow) {
        allowance = new Allowance(Deadline.in(fromNow), busyNanos.getAsLong());
    }

    Deadline deadline() {
        Allowance given = allowance;
        return given.end()
                .plus(Duration.ofNanos(Math.min(busyNanos.getAsLong() - given.busyNanos(), LONGEST_WAIT.toNanos())));
    }

    /** Null once the deadline has passed with nothing waiting. */
    @Nullable
    Event next() throws InterruptedException {
        Event event;
        do {
            event = events.poll(deadline().remaining().toNanos(), TimeUnit.NANOSECONDS);
        } while (event == null ? !deadline().hasPassed() : isPointless(event));
        return event;
    }

    /** Nobody could take the answer. */
    private boolean isPointless(Event event) {
        return lost && event instanceof Received(Frame frame) && frame.kind() == Frame.Kind.CALL;
    }
}
