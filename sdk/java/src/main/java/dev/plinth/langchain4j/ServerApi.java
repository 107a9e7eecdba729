package dev.plinth.langchain4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Calls one database of a server.
 *
 * @param token gives an empty text for no token
 */
record ServerApi(HttpClient http, String url, String database, Supplier<String> token, Duration timeout) {
    static final ObjectMapper JSON = new ObjectMapper();

    /** Makes any text one path segment or one query value. */
    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    JsonNode get(String path) {
        return send("GET", path, BodyPublishers.noBody());
    }

    JsonNode post(String path, String json) {
        return send("POST", path, BodyPublishers.ofString(json));
    }

    private JsonNode send(String method, String path, BodyPublisher body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .method(method, body)
                .version(HttpClient.Version.HTTP_1_1)
                .timeout(timeout)
                .header("Content-Type", "application/json")
                .header("x-dbname", database);
        String bearer = token.get().strip();
        if (!bearer.matches("[!-~]*")) {
            // The HTTP client would refuse it too, but with the token in its message.
            throw new IllegalArgumentException("The token holds characters that no token has.");
        }
        if (!bearer.isEmpty()) {
            request.header("Authorization", "Bearer " + bearer);
        }
        try {
            return read(http.send(request.build(), BodyHandlers.ofByteArray()));
        } catch (IOException broken) {
            throw new PlinthStoreException(0, "NETWORK", "The call to " + url + " failed: " + broken, broken);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new PlinthStoreException(0, "NETWORK", "The call to " + url + " was interrupted.", interrupted);
        }
    }

    private JsonNode read(HttpResponse<byte[]> response) {
        int status = response.statusCode();
        JsonNode body = parse(response.body());
        if (status / 100 == 2 && body.isContainerNode()) {
            return body;
        }
        if (body.has("code") && body.has("message")) {
            throw new PlinthStoreException(
                    status, body.get("code").asText(), body.get("message").asText(), null);
        }
        throw new PlinthStoreException(
                status, "UNEXPECTED_ANSWER", url + " answered " + status + ", and not as Plinth does.", null);
    }

    private static JsonNode parse(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }
}
