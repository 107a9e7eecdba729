package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.json.Json;
import java.net.http.HttpResponse;
import java.util.Optional;

/** An answer of the server. Its assertions show the request and the body when they fail. */
public final class Response {
    private final HttpResponse<byte[]> response;

    Response(HttpResponse<byte[]> response) {
        this.response = response;
    }

    public int status() {
        return response.statusCode();
    }

    public Optional<String> header(String name) {
        return response.headers().firstValue(name);
    }

    public byte[] bytes() {
        return response.body();
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }

    /** Numbers are exact: a fraction is a {@code BigDecimal} with the digits that were sent. */
    public JsonNode json() {
        return Json.read(bytes(), JsonNode.class);
    }

    /** The value at a JSON pointer such as {@code /items/0/title}; a missing node if there is none. */
    public JsonNode at(String pointer) {
        return json().at(pointer);
    }

    public Response expect(int status) {
        assertThat(status()).as("%s", this).isEqualTo(status);
        return this;
    }

    /** Expects an error body with this code, whose message has all these parts. */
    public Response expectError(int status, String code, String... messageParts) {
        assertThat(expect(status).at("/code").asText()).as("%s", this).isEqualTo(code);
        for (String part : messageParts) {
            assertThat(at("/message").asText()).as("%s", this).contains(part);
        }
        return this;
    }

    /** Expects any 2xx, and gives its JSON. */
    public JsonNode ok() {
        assertThat(status()).as("%s", this).isBetween(200, 299);
        return bytes().length == 0 ? MissingNode.getInstance() : json();
    }

    @Override
    public String toString() {
        String body = text();
        return response.request().method() + " " + response.uri() + " -> " + status() + " "
                + body.substring(0, Math.min(body.length(), 2_000));
    }
}
