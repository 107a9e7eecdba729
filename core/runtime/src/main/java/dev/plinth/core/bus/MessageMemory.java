package dev.plinth.core.bus;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.capacity.LargeJsonWork;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.json.JsonSize;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one large message between nodes holds of the {@link HeapBudget}, in the share of the client that it is for. The
 * server's own work comes in bounded pages, so its messages are counted and never refused.
 */
final class MessageMemory implements AutoCloseable {
    /** A reply up to this size is not counted. It is held only until the connection takes it. */
    static final int LARGEST_UNCOUNTED_REPLY = 16 * 1024;

    /** A call that holds less heap than this is not counted. Some thousands may wait for the database. */
    private static final int LIGHT_CALL = 8 * 1024;

    /** Until a message is answered, Vert.x keeps it as it came and as the codec read it. */
    private static final int COPIES_KEPT = 2;

    private final Context context;
    private final String client;
    private final FairShare.Claim claim;

    MessageMemory(Context context, @Nullable Trace trace) {
        this.context = context;
        this.client = trace == null ? Trace.SERVER : requireNonNullElse(trace.client(), Trace.SERVER);
        this.claim = HeapBudget.claim(client);
    }

    static boolean isLightCall(byte[] json) {
        return json.length < LIGHT_CALL && (long) COPIES_KEPT * json.length + HeapSize.ofParsed(json) < LIGHT_CALL;
    }

    /** For the answer to a write, which can no longer be refused cleanly. */
    void urgent() {
        claim.urgent();
    }

    /** Fails if there is no room for it. */
    Future<byte[]> encodeRequest(Object request) {
        return Future.succeededFuture(request).map(JsonSize::estimate).compose(size -> {
            reserve(size);
            return encode(request, size);
        });
    }

    /** A reply was within the budget while it was made, so it is only counted. That holds back its client's next calls. */
    Future<byte[]> encodeReply(Object reply) {
        return Future.succeededFuture(reply).map(JsonSize::estimate).compose(size -> {
            claim.grow(2 * size);
            return encode(reply, size);
        });
    }

    /** As {@link #encodeReply}, for one that is JSON already. */
    Future<byte[]> countReply(byte[] json) {
        claim.grow(json.length);
        return Future.succeededFuture(json);
    }

    /** Takes room for so much JSON, and for as much again to parse it. Throws if there is none. */
    void admit(int size) {
        reserve(2L * size);
    }

    /** As {@link #admit}, and for the first and the last chunk, which stay until the call is answered. */
    void admitCall(int size) {
        reserve((long) COPIES_KEPT * ChunkedTransfer.firstAndLastChunk(size));
        admit(size);
    }

    /** For JSON that was {@linkplain #admit admitted}. The result stays counted. */
    <T> Future<T> decode(byte[] json, Class<T> type) {
        return run(json.length, () -> {
            reserve(HeapSize.ofParsed(json) - json.length);
            T value = Payload.read(new Payload.Encoded(json), type);
            claim.shrink(json.length);
            return value;
        });
    }

    @Override
    public void close() {
        claim.close();
    }

    private Future<byte[]> encode(Object value, long estimate) {
        return run(estimate, () -> {
            byte[] json = Json.render(estimate, out -> Json.MAPPER.writeValue(out, value));
            long counted = claim.size();
            claim.grow(json.length);
            claim.shrink(counted);
            return json;
        });
    }

    private void reserve(long bytes) {
        if (client.equals(Trace.SERVER)) {
            claim.grow(bytes);
        } else if (claim.size() + bytes > HeapBudget.CAPACITY) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The request or its answer needs more memory than a node of this"
                    + " cluster has for one (-Xmx). Send less, or ask for fewer records or fields.");
        } else if (!claim.tryGrow(bytes)) {
            throw HeapBudget.exhausted();
        }
    }

    private <T> Future<T> run(long size, Supplier<T> work) {
        return size > LargeJsonWork.LARGEST_ON_EVENT_LOOP
                ? LargeJsonWork.inTurn(context, client, work)
                : Future.succeededFuture().map(_ -> work.get());
    }
}
