package dev.plinth.functions.outbound;

import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.stream.Source;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Another server's answer, with a body that is read as it is asked for. A little is read ahead, so that a short body
 * frees its connection even if nobody reads it. Any thread may use it.
 */
public final class OutboundStream implements Source<Chunk> {
    private static final int READ_AHEAD = 32 * 1024;

    private final Context context;
    private final URI url;
    private final HttpClientResponse response;
    private final AnswerMemory memory;
    private final Cancellation over;
    private Buffer gathered = Buffer.buffer();
    private @Nullable Promise<Chunk> waiting;
    private @Nullable PlinthException failure;
    private boolean ended;

    /** Make it on the response's context. */
    OutboundStream(
            Context context,
            OutboundRequest request,
            HttpClientResponse response,
            AnswerMemory memory,
            Cancellation over) {
        this.context = context;
        this.url = request.url();
        this.response = response;
        this.memory = memory;
        this.over = over;
        response.handler(this::gather)
                .exceptionHandler(
                        cause -> fail(OutboundCall.explained(request, cause).with(OutboundClient.HOST, url.getHost())))
                .endHandler(_ -> {
                    ended = true;
                    deliver();
                });
        over.onCancel(() -> context.runOnContext(_ -> {
            memory.release(gathered.length());
            gathered = Buffer.buffer();
            ended = false;
            fail(OutboundCall.aborted());
        }));
    }

    /** Where it came from, after redirects. */
    public URI url() {
        return url;
    }

    public int status() {
        return response.statusCode();
    }

    public String statusText() {
        return response.statusMessage();
    }

    public MultiMap headers() {
        return response.headers();
    }

    @Override
    public Future<Chunk> next() {
        Promise<Chunk> chunk = Promise.promise();
        context.runOnContext(_ -> {
            waiting = chunk;
            deliver();
        });
        return chunk.future();
    }

    @Override
    public void close() {
        over.cancel();
    }

    private void gather(Buffer bytes) {
        if (failure != null) {
            return;
        }
        try {
            memory.charge(bytes.length());
        } catch (PlinthException refusal) {
            fail(refusal);
            close();
            return;
        }
        gathered.appendBuffer(bytes);
        deliver();
        if (gathered.length() >= READ_AHEAD) {
            response.pause();
        }
    }

    private void fail(PlinthException reason) {
        failure = failure == null ? reason : failure;
        deliver();
    }

    private void deliver() {
        Promise<Chunk> reader = waiting;
        if (reader == null) {
            return;
        }
        boolean whole = ended && failure == null;
        if (whole || gathered.length() > 0) {
            Chunk chunk = new Chunk(gathered.getBytes(), whole);
            memory.release(gathered.length());
            gathered = Buffer.buffer();
            waiting = null;
            reader.complete(chunk);
            if (!ended && gathered.length() < READ_AHEAD) {
                response.resume();
            }
        } else if (failure != null) {
            waiting = null;
            reader.fail(failure);
        }
    }
}
