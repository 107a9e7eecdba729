package dev.plinth.gateway.replica;

import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.replica.ReplicaTokens;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.gateway.connection.Connection;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.NetSocket;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A replica's HTTP client for its master. Belongs to one verticle. */
final class MasterClient {
    private static final Logger log = LoggerFactory.getLogger(MasterClient.class);

    /** Marks what a replica passes on, so that replicas that name each other cannot pass it round for ever. */
    private static final String PASSED_BY = "x-passed-by-replica";

    private static final List<String> SENT = List.of(
            "authorization",
            "content-type",
            "accept",
            "user-agent",
            "prefer",
            "x-dbname",
            "x-setup-token",
            "idempotency-key");
    private static final List<String> SENT_TO_UPGRADE = List.of(
            "upgrade", "connection", "origin", "sec-websocket-key", "sec-websocket-version", "sec-websocket-protocol");
    private static final List<String> RETURNED =
            List.of("content-type", "content-disposition", "cache-control", "retry-after", "www-authenticate");
    private static final Duration OWN_PATIENCE = Duration.ofSeconds(3);
    private static final Duration CLIENTS_PATIENCE = Duration.ofSeconds(60);
    private static final int CONNECTIONS = 64;
    private static final int MOST_WAITING = 1_024;
    /** Shorter than a proxy before the master is likely to keep a connection. */
    private static final int KEEP_ALIVE_SECONDS = 4;

    private final Clock clock;
    private final Replica replica;
    private final HttpClient client;

    MasterClient(Clock clock, Vertx vertx, Replica replica) {
        this.clock = clock;
        this.replica = replica;
        this.client = vertx.createHttpClient(
                new HttpClientOptions().setKeepAliveTimeout(KEEP_ALIVE_SECONDS),
                new PoolOptions().setHttp1MaxSize(CONNECTIONS).setMaxWaitQueueSize(MOST_WAITING));
    }

    /** Asks in the replica's own name. */
    Future<Reply> post(String path, Object body) {
        RequestOptions options = options(HttpMethod.POST, path)
                .setIdleTimeout(OWN_PATIENCE.toMillis())
                .putHeader(ReplicaTokens.HEADER, replica.token(clock));
        return send(options, Json.bytes(body));
    }

    /** Asks in the client's name, and gives the master's answer, whatever it is. */
    Future<Reply> pass(Exchange exchange) {
        return send(
                copyOf(exchange).setIdleTimeout(CLIENTS_PATIENCE.toMillis()),
                exchange.body().bytes());
    }

    /** Joins a paused request for a WebSocket to the master's, byte for byte. */
    Future<Reply> tunnel(Exchange exchange) {
        HttpServerRequest request = exchange.context().request().resume();
        if (!request.canUpgradeToWebSocket()) {
            throw ErrorCode.INVALID_REQUEST.because("This route is a WebSocket.");
        }
        RequestOptions options = copyOf(exchange);
        copy(SENT_TO_UPGRADE, request.headers(), options::putHeader);
        return client.request(options)
                .compose(upgrade -> upgrade.idleTimeout(CLIENTS_PATIENCE.toMillis())
                        .exceptionHandler(this::unreachable)
                        .connect()
                        .compose(response -> response.statusCode() == 101
                                ? join(request, response)
                                : read(response)
                                        .andThen(_ -> upgrade.connection().close())))
                .recover(this::unreachable);
    }

    private static Future<Reply> join(HttpServerRequest request, HttpClientResponse response) {
        NetSocket far = response.netSocket().pause();
        copy(
                List.of("upgrade", "connection", "sec-websocket-accept", "sec-websocket-protocol"),
                response.headers(),
                request.response()::putHeader);
        request.response().setStatusCode(response.statusCode());
        return request.toNetSocket().onFailure(_ -> far.close()).map(near -> {
            Connection.of(request).tunnelled();
            near.pipeTo(far);
            far.pipeTo(near);
            return Reply.ALREADY_SENT;
        });
    }

    private Future<Reply> send(RequestOptions options, byte[] body) {
        return client.request(options)
                .compose(request -> request.send(Buffer.buffer(body)).compose(MasterClient::read))
                .recover(this::unreachable);
    }

    private Future<Reply> unreachable(Throwable cause) {
        if (cause instanceof PlinthException) {
            return Future.failedFuture(cause);
        }
        log.debug("The master did not answer: {}", cause.toString());
        return Future.failedFuture(replica.masterUnreachable());
    }

    private static Future<Reply> read(HttpClientResponse response) {
        Map<String, String> headers = new HashMap<>();
        copy(RETURNED, response.headers(), headers::put);
        return AnswerMemory.forPart()
                .during(memory -> collect(response, memory))
                .map(parts -> new Reply(response.statusCode(), headers, parts));
    }

    private static Future<List<byte[]>> collect(HttpClientResponse response, AnswerMemory memory) {
        Promise<List<byte[]>> whole = Promise.promise();
        List<byte[]> parts = new ArrayList<>();
        response.handler(chunk -> {
            try {
                memory.charge(chunk.length());
                parts.add(chunk.getBytes());
            } catch (PlinthException noRoom) {
                whole.tryFail(noRoom);
                response.request().reset();
            }
        });
        response.exceptionHandler(whole::tryFail).endHandler(_ -> whole.tryComplete(parts));
        return whole.future();
    }

    private RequestOptions copyOf(Exchange exchange) {
        HttpServerRequest request = exchange.context().request();
        if (request.headers().contains(PASSED_BY)) {
            throw ErrorCode.UNAVAILABLE.because("MASTER_URL names a replica, and must name the master.");
        }
        String query = request.query() == null ? "" : "?" + request.query();
        RequestOptions options = options(request.method(), exchange.context().normalizedPath() + query)
                .putHeader(PASSED_BY, replica.id())
                .putHeader("x-forwarded-for", exchange.client().address());
        copy(SENT, request.headers(), options::putHeader);
        Optional.ofNullable(Trace.current()).ifPresent(trace -> {
            options.putHeader("x-request-id", trace.requestId());
            Optional.ofNullable(trace.parent()).ifPresent(parent -> options.putHeader("traceparent", parent));
        });
        return options;
    }

    /** The host is set apart from the path, so that no path can name another. */
    private RequestOptions options(HttpMethod method, String path) {
        return new RequestOptions()
                .setMethod(method)
                .setAbsoluteURI(replica.masterUrl())
                .setURI(URI.create(replica.masterUrl()).getRawPath() + path)
                .setConnectTimeout(OWN_PATIENCE.toMillis());
    }

    private static void copy(List<String> names, MultiMap from, BiConsumer<String, String> to) {
        names.stream().filter(from::contains).forEach(name -> to.accept(name, String.join(", ", from.getAll(name))));
    }
}
