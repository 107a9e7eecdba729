package dev.plinth.launcher.server;

import static dev.plinth.core.settings.SettingRegistry.MANAGEMENT_HOST;
import static dev.plinth.core.settings.SettingRegistry.MANAGEMENT_PORT;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.gateway.connection.ConnectionLimits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The private HTTP port for probes and scrapers, which asks for no token. It is the JDK's own server, so that it
 * answers from the first moment of a start to the last of a stop, in a process with or without a gateway.
 */
final class ManagementPort implements AutoCloseable {
    private static final int BACKLOG = 1_024;

    private final Map<String, Supplier<Page>> pages = new ConcurrentHashMap<>();
    private @Nullable HttpServer server;
    private volatile RefusalLog refusals = new RefusalLog();

    record Page(int status, String contentType, byte[] body) {
        static Page json(int status, Object body) {
            return new Page(status, "application/json; charset=utf-8", Json.bytes(body));
        }
    }

    /** Adds or replaces a page, at any time. It is made on a virtual thread, so it may block, or throw a refusal. */
    void get(String path, Supplier<Page> page) {
        pages.put(path, page);
    }

    /** Until then, refusals are logged but are in no metric. */
    void countIn(RefusalLog counted) {
        refusals = counted;
    }

    /** Does nothing unless {@code MANAGEMENT_PORT} is set. */
    void open(Settings settings) {
        if (!settings.isSet(MANAGEMENT_PORT)) {
            return;
        }
        String host = settings.get(MANAGEMENT_HOST);
        int port = settings.get(MANAGEMENT_PORT).orElseThrow();
        Ports.requireFree(MANAGEMENT_HOST, host, MANAGEMENT_PORT, port);
        // The JDK's server has no other way to be given limits, and by default takes 380 KB on each connection.
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqHeaderSize", "16384");
        System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "4096");
        ManagementThreads threads = new ManagementThreads(
                ConnectionLimits.readTimeout(settings),
                refusal -> refusals.add(refusal, "a client of the management port"));
        try {
            server = HttpServer.create(
                    new InetSocketAddress(host, port), BACKLOG, "/", exchange -> answer(exchange, threads));
        } catch (IOException taken) {
            throw new StartupException("Cannot listen on MANAGEMENT_PORT " + port + ": " + taken.getMessage(), taken);
        }
        server.setExecutor(threads);
        server.start();
    }

    @Override
    public void close() {
        if (server != null) {
            server.stop(0);
        }
    }

    private void answer(HttpExchange exchange, ManagementThreads threads) throws IOException {
        try (exchange) {
            Page page = threads.work(() -> pageFor(exchange));
            exchange.getResponseHeaders().set("content-type", page.contentType());
            if (exchange.getRequestMethod().equals("HEAD")) {
                exchange.sendResponseHeaders(page.status(), -1);
            } else {
                exchange.sendResponseHeaders(page.status(), page.body().length);
                exchange.getResponseBody().write(page.body());
            }
        }
    }

    private Page pageFor(HttpExchange exchange) {
        try {
            Supplier<Page> page = pages.get(exchange.getRequestURI().getPath());
            if (page == null) {
                throw ErrorCode.NOT_FOUND.because(
                        "This port serves " + String.join(", ", new TreeSet<>(pages.keySet())) + ".");
            }
            if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
                throw ErrorCode.METHOD_NOT_ALLOWED.because("This port takes only GET.");
            }
            return page.get();
        } catch (RuntimeException failure) {
            PlinthException refusal = PlinthException.from(failure);
            return Page.json(
                    refusal.status(),
                    Json.object()
                            .put("status", refusal.status())
                            .put("code", refusal.code().name())
                            .put("message", refusal.getMessage())
                            .set("details", refusal.details()));
        }
    }
}
