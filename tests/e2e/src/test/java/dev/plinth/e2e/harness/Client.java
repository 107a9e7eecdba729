package dev.plinth.e2e.harness;

import dev.plinth.cli.client.ApiClient;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/**
 * An immutable HTTP client of one server, which it follows through restarts.
 *
 * <p>A body is sent as it is when it is a {@code String}, a {@code byte[]}, a {@code Path} or a {@code BodyPublisher};
 * anything else goes through Jackson. Its type is JSON unless a {@code Content-Type} header says otherwise.
 */
public final class Client {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Duration TIMEOUT = Duration.ofMinutes(2);

    private final Supplier<URI> server;
    private final Map<String, String> headers;

    Client(Supplier<URI> server, Map<String, String> headers) {
        this.server = server;
        this.headers = headers;
    }

    public static Client of(URI server) {
        return new Client(() -> server, Map.of());
    }

    /** Makes any text one path segment or one query value. */
    public static String encode(Object text) {
        return ApiClient.encode(text.toString());
    }

    /** A path with these query parameters, given as name, value, name, value. */
    public static String path(String path, Object... parameters) {
        StringBuilder result = new StringBuilder(path);
        for (int index = 0; index < parameters.length; index += 2) {
            result.append(result.indexOf("?") < 0 ? '?' : '&')
                    .append(encode(parameters[index]))
                    .append('=')
                    .append(encode(parameters[index + 1]));
        }
        return result.toString();
    }

    public Client withHeader(String name, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(name.toLowerCase(Locale.ROOT), value);
        return new Client(server, more);
    }

    /** For a port that is no gateway's. */
    public static Client at(URI url) {
        return new Client(() -> url, Map.of());
    }

    public Client withToken(String token) {
        return withHeader("Authorization", "Bearer " + token);
    }

    public Client withContentType(String type) {
        return withHeader("Content-Type", type);
    }

    public Client inDatabase(String name) {
        return withHeader("x-dbname", name);
    }

    /** @param parameters name, value, name, value; they are encoded here */
    public Response get(String path, Object... parameters) {
        return send("GET", path(path, parameters));
    }

    public Response post(String path, Object body) {
        return send("POST", path, body);
    }

    public Response put(String path, Object body) {
        return send("PUT", path, body);
    }

    public Response patch(String path, Object body) {
        return send("PATCH", path, body);
    }

    public Response delete(String path) {
        return send("DELETE", path);
    }

    public Response send(String method, String path) {
        return exchange(request(path).method(method, BodyPublishers.noBody()));
    }

    public Response send(String method, String path, Object body) {
        return exchange(request(path)
                .setHeader("content-type", headers.getOrDefault("content-type", "application/json"))
                .method(method, publisher(body)));
    }

    /** A request with this client's address and headers, for a test that streams or sends it by itself. */
    public HttpRequest.Builder request(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(server.get() + path)).timeout(TIMEOUT);
        headers.forEach(request::header);
        return request;
    }

    private static BodyPublisher publisher(Object body) {
        try {
            return switch (body) {
                case BodyPublisher publisher -> publisher;
                case String text -> BodyPublishers.ofString(text);
                case byte[] bytes -> BodyPublishers.ofByteArray(bytes);
                case Path file -> BodyPublishers.ofFile(file);
                default -> BodyPublishers.ofByteArray(Json.bytes(body));
            };
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    private static Response exchange(HttpRequest.Builder request) {
        try {
            return new Response(HTTP.send(request.build(), BodyHandlers.ofByteArray()));
        } catch (IOException broken) {
            throw new UncheckedIOException(broken);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(interrupted);
        }
    }
}
