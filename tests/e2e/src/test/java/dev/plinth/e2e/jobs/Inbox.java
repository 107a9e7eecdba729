package dev.plinth.e2e.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A server on loopback that receives webhooks, and keeps each request that it accepted. */
public final class Inbox implements AutoCloseable {
    private final HttpServer server;
    private final List<Request> accepted = new CopyOnWriteArrayList<>();
    private final AtomicInteger attempts = new AtomicInteger();
    private final CompletableFuture<Void> released = new CompletableFuture<>();
    private volatile Function<Request, Integer> answers = _ -> 200;
    private final Map<String, String> failureHeaders = new ConcurrentHashMap<>();

    public record Request(String method, String path, Headers headers, String body) {
        public JsonNode json() {
            return Json.read(body);
        }

        public String header(String name) {
            return headers.getFirst(name);
        }
    }

    public Inbox() {
        this("127.0.0.1", 0);
    }

    public Inbox(String address, int port) {
        try {
            server = HttpServer.create(new InetSocketAddress(address, port), 128);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.createContext("/", this::receive);
        server.start();
    }

    public String url() {
        return "http://" + server.getAddress().getHostString() + ":"
                + server.getAddress().getPort();
    }

    public Inbox answering(Function<Request, Integer> status) {
        answers = status;
        return this;
    }

    Inbox redirecting(int status, String to) {
        return refusing(status, "Location", to);
    }

    Inbox refusing(int status, String header, String value) {
        failureHeaders.put(header, value);
        return answering(_ -> status);
    }

    /** Answers nothing until it is released. */
    Inbox stalling() {
        return answering(_ -> released.thenApply(_ -> 200).join());
    }

    void release() {
        released.complete(null);
    }

    public int attempts() {
        return attempts.get();
    }

    public List<Request> accepted() {
        return List.copyOf(accepted);
    }

    List<Request> await(int count) {
        Eventually.passes(() -> assertThat(accepted).hasSizeGreaterThanOrEqualTo(count));
        return accepted();
    }

    @Override
    public void close() {
        release();
        server.stop(0);
    }

    private void receive(HttpExchange exchange) throws IOException {
        try (exchange) {
            Request request = new Request(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().toString(),
                    exchange.getRequestHeaders(),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            attempts.incrementAndGet();
            int status = answers.apply(request);
            if (status == 200) {
                accepted.add(request);
            } else {
                failureHeaders.forEach(exchange.getResponseHeaders()::set);
            }
            exchange.sendResponseHeaders(status, -1);
        }
    }
}
