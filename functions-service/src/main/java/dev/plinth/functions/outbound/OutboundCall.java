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
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request on its way, through any redirects. Belongs to one event loop. */
final class OutboundCall<T> {
    private static final int MOST_REDIRECTS = 5;

    private final Vertx vertx;
    private final HttpClient http;
    private final OutboundGuard guard;
    private final Reader<T> reader;
    private final Promise<T> outcome = Promise.promise();
    private @Nullable HttpClientRequest underWay;

    /** Takes the last response, as soon as its head has come. The request's time limit holds until its future completes. */
    @FunctionalInterface
    interface Reader<T> {
        Future<T> read(OutboundRequest request, HttpClientResponse response);
    }

    OutboundCall(Vertx vertx, HttpClient http, OutboundGuard guard, Reader<T> reader) {
        this.vertx = vertx;
        this.http = http;
        this.guard = guard;
        this.reader = reader;
    }

    Future<T> run(OutboundRequest request) {
        long timer = vertx.setTimer(
                Math.max(1, request.timeout().toMillis()),
                _ -> abort(ErrorCode.TIMEOUT.because(request.url().getHost() + " did not answer within "
                        + request.timeout().toMillis() + " ms.")));
        send(request, 0).onComplete(outcome::tryComplete, outcome::tryFail);
        return outcome.future()
                .andThen(_ -> vertx.cancelTimer(timer))
                .recover(failure -> Future.failedFuture(explained(request, failure)
                        .with(OutboundClient.HOST, request.url().getHost())));
    }

    /** Closes the connection, unless the whole answer has come and it serves others by now. */
    void abort(PlinthException reason) {
        outcome.tryFail(reason);
        if (underWay != null) {
            underWay.reset();
        }
    }

    static PlinthException aborted() {
        return ErrorCode.CANCELLED.because("The request was aborted.");
    }

    private Future<T> send(OutboundRequest request, int redirects) {
        return vertx.executeBlocking(() -> permittedAddresses(request.url().getHost()), false)
                .compose(addresses -> connect(request, addresses))
                .compose(connected -> exchange(request, connected, redirects))
                .recover(failure -> Future.failedFuture(explained(request, failure)));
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

    private Future<T> exchange(OutboundRequest request, HttpClientRequest connected, int redirects) {
        underWay = connected.exceptionHandler(_ -> {});
        if (outcome.future().isComplete()) {
            connected.reset();
            return outcome.future();
        }
        return (request.body().length == 0 ? connected.send() : connected.send(Buffer.buffer(request.body())))
                .compose(response -> {
                    response.exceptionHandler(_ -> {})
                            .end()
                            .onSuccess(_ -> underWay = connected.equals(underWay) ? null : underWay);
                    return follow(request, response, redirects);
                });
    }

    private Future<T> follow(OutboundRequest request, HttpClientResponse response, int redirects) {
        Optional<OutboundRequest> next;
        try {
            next = request.redirected(response.statusCode(), response.getHeader("location"));
        } catch (PlinthException refusal) {
            response.request().reset();
            throw refusal;
        }
        if (next.isEmpty()) {
            return reader.read(request, response);
        }
        response.request().reset();
        if (redirects == MOST_REDIRECTS) {
            throw ErrorCode.UNAVAILABLE.because(
                    request.url().getHost() + " redirected more than " + MOST_REDIRECTS + " times.");
        }
        return send(next.get(), redirects + 1);
    }

    static PlinthException explained(OutboundRequest request, Throwable failure) {
        if (failure instanceof PlinthException refusal) {
            return refusal;
        }
        String reason = failure instanceof UnknownHostException
                ? "there is no such host"
                : requireNonNullElse(failure.getMessage(), "the connection failed");
        return ErrorCode.UNAVAILABLE.because("The call to " + request.url().getHost() + " failed: " + reason + ".");
    }
}
