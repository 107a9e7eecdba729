package dev.plinth.functions.outbound;

import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.capacity.Cancellation;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;
import org.jspecify.annotations.Nullable;

/** The one way in which webhooks, cron jobs and scripts call other servers. Any thread may use it. */
public final class OutboundClient {
    /** The detail that marks a failure as another server's, however far it is passed on. */
    public static final String HOST = "outboundHost";

    /** As many as the routes that can be waiting, so that one slow path of a server holds up no other. */
    private static final int CONNECTIONS_PER_SERVER = 2_048;

    private static final int MOST_WAITING_PER_SERVER = 1_024;

    /** Below the five seconds after which many servers close an idle connection, so that none is reused as it closes. */
    private static final int KEEP_ALIVE_SECONDS = 3;

    private final Vertx vertx;
    private final Context context;
    private final OutboundGuard guard;
    private @Nullable HttpClient http;

    /** Make it in a verticle's {@code start}: it works on that event loop, and closes with the verticle. */
    public OutboundClient(Vertx vertx, OutboundGuard guard) {
        this.vertx = vertx;
        this.context = vertx.getOrCreateContext();
        this.guard = guard;
    }

    /**
     * Fails with {@code FORBIDDEN} when the guard refuses an address, and with {@code TIMEOUT} or {@code UNAVAILABLE}
     * when no answer comes. A failure names the host, but no other part of the request.
     *
     * @param mostBytes how much of the answer's body to read
     */
    public Future<OutboundResponse> send(OutboundRequest request, int mostBytes) {
        Promise<OutboundResponse> response = Promise.promise();
        context.runOnContext(_ -> new OutboundCall<>(
                        vertx, http(), guard, (last, head) -> OutboundResponse.read(last, head, mostBytes))
                .run(request)
                .onComplete(response));
        return response.future();
    }

    /**
     * As {@link #send}, but completes when the head has come.
     *
     * @param memory is charged for what is read ahead
     * @param over aborts the request at any time, and is itself cancelled when the request fails or its body is closed
     */
    public Future<OutboundStream> open(OutboundRequest request, AnswerMemory memory, Cancellation over) {
        Promise<OutboundStream> response = Promise.promise();
        context.runOnContext(_ -> {
            if (over.isCancelled()) {
                response.fail(OutboundCall.aborted());
                return;
            }
            OutboundCall<OutboundStream> call = new OutboundCall<>(
                    vertx,
                    http(),
                    guard,
                    (last, head) -> Future.succeededFuture(new OutboundStream(context, last, head, memory, over)));
            over.onCancel(() -> context.runOnContext(_ -> call.abort(OutboundCall.aborted())));
            call.run(request).onFailure(_ -> over.cancel()).onComplete(response);
        });
        return response.future();
    }

    private HttpClient http() {
        if (http == null) {
            http = vertx.createHttpClient(
                    new HttpClientOptions().setKeepAliveTimeout(KEEP_ALIVE_SECONDS),
                    new PoolOptions()
                            .setHttp1MaxSize(CONNECTIONS_PER_SERVER)
                            .setMaxWaitQueueSize(MOST_WAITING_PER_SERVER));
        }
        return http;
    }
}
