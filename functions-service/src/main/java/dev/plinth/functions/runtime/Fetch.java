package dev.plinth.functions.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.http.HttpSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundRequest;
import dev.plinth.functions.outbound.OutboundResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** {@code ctx.fetch}, a script's only way to the network. Blocks. */
final class Fetch {
    private static final int LARGEST_RESPONSE = 8 * 1024 * 1024;

    private final OutboundClient client;

    Fetch(OutboundClient client) {
        this.client = client;
    }

    JsonNode send(JsonNode asked, Duration timeout) {
        Map<String, String> headers = new LinkedHashMap<>();
        asked.path("headers").forEachEntry((name, value) -> headers.put(name, value.asText()));
        OutboundRequest request = new OutboundRequest(
                asked.path("method").asText(),
                HttpSyntax.url(asked.path("url").asText()),
                headers,
                asked.path("body").asText().getBytes(UTF_8),
                timeout,
                OutboundRequest.Redirects.FOLLOW);
        OutboundResponse response = client.send(request, LARGEST_RESPONSE).await();
        if (response.truncated()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The answer of " + response.url().getHost() + " is longer than the 8 MB that ctx.fetch takes.");
        }
        return Json.object()
                .put("url", response.url().toString())
                .put("status", response.status())
                .put("body", new String(response.body(), UTF_8))
                .set("headers", Json.tree(response.headers()));
    }
}
