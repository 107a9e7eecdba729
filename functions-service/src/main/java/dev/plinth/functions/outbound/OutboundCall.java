package dev.plinth.functions.outbound;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request on its way, through any redirects. Belongs to one event loop. */
final class OutboundCall {
    private static final int MOST_REDIRECTS = 5;

    private final Vertx vertx;
    private final HttpClient http;
    private final OutboundGuard guard;
    private final int mostBytes;
    private final Promise<OutboundResponse> outcome = Promise.promise();
    private @Nullable HttpClientRequest underWay;

    OutboundCall(Vertx vertx, HttpClient http, OutboundGuard guard, int mostBytes) {
        this.vertx = vertx;
        this.http = http;
        this.guard = guard;
        this.mostBytes = mostBytes;
    }

    Future<OutboundResponse> run(OutboundRequest request) {
        long timer = vertx.setTimer(Math.max(1, request.timeout().toMillis()), _ -> {
            outcome.tryFail(ErrorCode.TIMEOUT.because(request.url().getHost() + " did not answer within "
                    + request.timeout().toMillis() + " ms."));
            if (underWay != null) {
                underWay.reset();
            }
        });
        send(request, 0).onComplete(outcome::tryComplete, outcome::tryFail);
        return outcome.future()
                .andThen(_ -> vertx.cancelTimer(timer))
                .recover(failure -> Future.failedFuture(explained(request, failure)
                        .with(OutboundClient.HOST, request.url().getHost())));
    }

    private Future<OutboundResponse> send(OutboundRequest request, int redirects) {
        return vertx.executeBlocking(() -> permittedAddresses(request.url().getHost()), false)
                .compose(addresses -> connect(request, addresses))
                .compose(connected -> exchange(request, connected))
                .recover(failure -> Future.failedFuture(explained(request, failure)))
                .compose(response -> request.redirected(
                                response.status(), response.headers().get("location"))
                        .map(next -> redirects < MOST_REDIRECTS
                                ? send(next, redirects + 1)
                                : Future.<OutboundResponse>failedFuture(ErrorCode.UNAVAILABLE.because(
                                        request.url().getHost() + " redirected more than " + MOST_REDIRECTS
                                                + " times.")))
                        .orElseGet(() -> Future.succeededFuture(response)));
    }

    private List<InetAddress> permittedAddresses(String host) throws UnknownHostException {
        List<InetAddress> permitted = Stream.of(InetAddress.getAllByName(host))
                .filter(address -> guard.permits(host, address))
                .toList();
        if (permitted.isEmpty()) {
            throw ErrorCode.FORBIDDEN.because(
                    host + " is a private, loopback or link-local address. List it in OUTBOUND_ALLOW to call it.");
        }
        return permitted;
    }

    /** Connects to the very addresses that were checked, so that a second look-up cannot lead elsewhere. */
    private Future<HttpClientRequest> connect(OutboundRequest request, List<InetAddress> addresses) {
        RequestOptions options = new RequestOptions()
                .setServer(SocketAddress.inetSocketAddress(
                        request.port(), addresses.getFirst().getHostAddress()))
                .setHost(request.url().getHost())
                .setPort(request.port())
                .setSsl(request.isSecure())
                .setMethod(HttpMethod.valueOf(request.method()))
                .setURI(request.target())
                .setConnectTimeout(Math.max(1, request.timeout().toMillis()))
                .setFollowRedirects(false)
                .putHeader("user-agent", "Plinth");
        request.headers().forEach(options::putHeader);
        return http.request(options)
                .recover(failure -> addresses.size() > 1 && !outcome.future().isComplete()
                        ? connect(request, addresses.subList(1, addresses.size()))
                        : Future.failedFuture(failure));
    }

    private Future<OutboundResponse> exchange(OutboundRequest request, HttpClientRequest connected) {
        underWay = connected.exceptionHandler(_ -> {});
        if (outcome.future().isComplete()) {
            connected.reset();
            return outcome.future();
        }
        return (request.body().length == 0 ? connected.send() : connected.send(Buffer.buffer(request.body())))
                .compose(response -> read(request, response));
    }

    private Future<OutboundResponse> read(OutboundRequest request, HttpClientResponse response) {
        Map<String, String> headers = new LinkedHashMap<>();
        response.headers()
                .forEach((name, value) ->
                        headers.merge(name.toLowerCase(Locale.ROOT), value, (first, next) -> first + ", " + next));
        Buffer body = Buffer.buffer();
        Promise<Boolean> truncated = Promise.promise();
        response.exceptionHandler(truncated::tryFail)
                .endHandler(_ -> truncated.tryComplete(false))
                .handler(chunk -> {
                    int room = mostBytes - body.length();
                    body.appendBuffer(chunk, 0, Math.min(room, chunk.length()));
                    if (chunk.length() > room && truncated.tryComplete(true)) {
                        response.request().reset();
                    }
                });
        return truncated
                .future()
                .map(cut -> new OutboundResponse(request.url(), response.statusCode(), headers, body.getBytes(), cut));
    }

    private static PlinthException explained(OutboundRequest request, Throwable failure) {
        if (failure instanceof PlinthException refusal) {
            return refusal;
        }
        String reason = failure instanceof UnknownHostException
                ? "there is no such host"
                : requireNonNullElse(failure.getMessage(), "the connection failed");
        return ErrorCode.UNAVAILABLE.because("The call to " + request.url().getHost() + " failed: " + reason + ".");
    }
}
