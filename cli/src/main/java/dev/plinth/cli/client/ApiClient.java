package dev.plinth.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Calls a running server on behalf of a command. A path holds its query string, with its parts {@link #encode}d. An
 * error answer throws a {@link ServerRefusal}, and any other trouble a {@link CommandFailure}.
 */
public final class ApiClient {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    private static final int LONGEST_ERROR_BODY = 1 << 20;

    private final HttpClient http;
    private final URI server;
    private final Map<String, String> headers;

    public ApiClient(URI server) {
        this(
                HttpClient.newBuilder()
                        .version(HttpClient.Version.HTTP_1_1)
                        .connectTimeout(CONNECT_TIMEOUT)
                        .build(),
                server,
                Map.of());
    }

    private ApiClient(HttpClient http, URI server, Map<String, String> headers) {
        this.http = http;
        this.server = server;
        this.headers = headers;
    }

    /** Reads a server's address as a person types it. */
    public static URI address(String text) {
        String url = text.strip().replaceFirst("/+$", "");
        try {
            URI address = new URI(url);
            if (address.getHost() != null && url.matches("(?i)https?://[^?#@]+")) {
                return address;
            }
        } catch (URISyntaxException _) {
            // Refused below, like any other text that names no server.
        }
        throw new CommandFailure("The server's address must look like http://127.0.0.1:1105.");
    }

    /** Makes any text one path segment or one query value. */
    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    public ApiClient withHeader(String name, String value) {
        if (!value.matches("[ -~]*")) {
            throw new CommandFailure("The value for " + name + " may hold only printable ASCII characters.");
        }
        Map<String, String> more = new HashMap<>(headers);
        more.put(name, value);
        return new ApiClient(http, server, more);
    }

    public JsonNode get(String path) {
        return json(exchange("GET", path, BodyPublishers.noBody()));
    }

    public JsonNode delete(String path) {
        return json(exchange("DELETE", path, BodyPublishers.noBody()));
    }

    /** @param body anything that Jackson can write */
    public JsonNode send(String method, String path, Object body) {
        return json(withHeader("Content-Type", "application/json")
                .exchange(method, path, BodyPublishers.ofByteArray(Json.bytes(body))));
    }

    /** Posts a file of any size as the body. */
    public JsonNode upload(String path, Path file, String contentType, ProgressMeter progress) {
        return json(uploadForStream(path, file, contentType, progress));
    }

    /** Posts a file, and gives the answer as it arrives. The caller closes it. */
    public InputStream uploadForStream(String path, Path file, String contentType, ProgressMeter progress) {
        if (Files.isDirectory(file) || !Files.isReadable(file)) {
            throw LocalFiles.unreadable(file);
        }
        try (InputStream content = progress.watch(Files.newInputStream(file))) {
            BodyPublisher stream = BodyPublishers.ofInputStream(() -> content);
            // A pipe has no size, and goes in chunks.
            long size = Files.size(file);
            BodyPublisher body = size > 0 ? BodyPublishers.fromPublisher(stream, size) : stream;
            return withHeader("Content-Type", contentType).exchange("POST", path, body);
        } catch (IOException unreadable) {
            throw new CommandFailure("Cannot read " + file + ": " + unreadable.getMessage(), unreadable);
        }
    }

    /** Copies an answer of any size, and gives the number of bytes. One that is cut short fails. */
    public long download(String path, OutputStream target, ProgressMeter progress) {
        try (InputStream body = progress.watch(exchange("GET", path, BodyPublishers.noBody()))) {
            return body.transferTo(target);
        } catch (IOException broken) {
            throw new CommandFailure("The download stopped before its end: " + broken.getMessage(), broken);
        }
    }

    private InputStream exchange(String method, String path, BodyPublisher body) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(server + path)).method(method, body);
        headers.forEach(request::header);
        try {
            HttpResponse<InputStream> response = http.send(request.build(), BodyHandlers.ofInputStream());
            if (response.statusCode() / 100 == 2) {
                return response.body();
            }
            try (InputStream error = response.body()) {
                throw ServerRefusal.of(server, response.statusCode(), error.readNBytes(LONGEST_ERROR_BODY));
            }
        } catch (ConnectException absent) {
            throw new CommandFailure("No server answers at " + server + ". Start one with: plinth serve", absent);
        } catch (IOException broken) {
            throw new CommandFailure("The connection to " + server + " failed: " + broken.getMessage(), broken);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("The command was interrupted.", interrupted);
        }
    }

    private JsonNode json(InputStream answer) {
        try (answer) {
            return Json.MAPPER.readTree(answer);
        } catch (IOException unreadable) {
            throw new CommandFailure(server + " did not answer with JSON. Check the address.", unreadable);
        }
    }
}
