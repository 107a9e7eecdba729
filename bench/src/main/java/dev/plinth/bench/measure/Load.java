package dev.plinth.bench.measure;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;

/**
 * A kind of request. Where the path or the body holds {@code {n}}, each request has a random number from
 * {@code lowest} to {@code highest} in its place.
 *
 * @param body JSON; empty for a GET
 */
public record Load(
        URI server, String method, String path, String body, Map<String, String> headers, long lowest, long highest) {
    private static final Map<String, String> JSON = Map.of("Content-Type", "application/json");

    public static Load get(URI server, String path) {
        return new Load(server, "GET", path, "", Map.of(), 0, 0);
    }

    public static Load post(URI server, String path, String body) {
        return new Load(server, "POST", path, body, JSON, 0, 0);
    }

    public static Load patch(URI server, String path, String body) {
        return new Load(server, "PATCH", path, body, JSON, 0, 0);
    }

    public Load withHeader(String name, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(name, value);
        return new Load(server, method, path, body, more, lowest, highest);
    }

    public Load withToken(String token) {
        return withHeader("Authorization", "Bearer " + token);
    }

    public Load numbered(long from, long to) {
        return new Load(server, method, path, body, headers, from, to);
    }

    /** Sends the very request that wrk would for this number, so that its answer can be checked. */
    public JsonNode sendOne(long n) {
        ApiClient client = new ApiClient(server);
        for (Map.Entry<String, String> header : headers.entrySet()) {
            client = client.withHeader(header.getKey(), header.getValue());
        }
        return body.isEmpty() ? client.get(path(n)) : client.send(method, path(n), Json.read(body(n)));
    }

    String path(long n) {
        return path.replace("{n}", Long.toString(n));
    }

    String body(long n) {
        return body.replace("{n}", Long.toString(n));
    }
}
