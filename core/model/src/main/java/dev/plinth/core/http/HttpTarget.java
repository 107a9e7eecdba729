package dev.plinth.core.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where and how a webhook, a table's trigger or an HTTP cron job is delivered.
 *
 * @param body what is sent when the delivery brings nothing of its own: a text as it is, and anything else as JSON
 * @param retryLimit the most tries, the first included
 * @param secret signs each request; null only until it is first saved
 */
public record HttpTarget(
        String url,
        String method,
        Map<String, String> headers,
        @Nullable JsonNode body,
        int retryLimit,
        boolean jwtEnabled,
        @Nullable String secret) {
    private static final String SECRET_PREFIX = "whsec_";
    private static final Pattern SECRET =
            Pattern.compile(SECRET_PREFIX + "([A-Za-z0-9+/]{4}){8,21}([A-Za-z0-9+/]{2}(==|[A-Za-z0-9+/]=))?");
    private static final SecureRandom RANDOM = new SecureRandom();

    /** @param keptSecret the secret to keep unless the input gives one */
    public static HttpTarget of(ReceiverInput given, @Nullable String keptSecret) {
        if (given.secret() != null && !SECRET.matcher(given.secret()).matches()) {
            throw Form.mistake(
                    "secret", "must be whsec_ and the base64 of 24 to 64 bytes; leave it out to have one made");
        }
        if (given.url() == null) {
            throw Form.mistake("url", "is required");
        }
        return new HttpTarget(
                HttpSyntax.url(given.url()).toString(),
                HttpSyntax.method(given.method()),
                headers(requireNonNullElse(given.headers(), Json.object())),
                given.body() == null || "".equals(given.body().textValue()) ? null : given.body(),
                given.retryLimit(),
                given.jwtEnabled(),
                given.secret() == null ? keptSecret : given.secret());
    }

    /** Makes a secret unless there is one. */
    public HttpTarget withSecret() {
        byte[] key = new byte[32];
        RANDOM.nextBytes(key);
        String made = SECRET_PREFIX + Base64.getEncoder().encodeToString(key);
        return new HttpTarget(url, method, headers, body, retryLimit, jwtEnabled, requireNonNullElse(secret, made));
    }

    /** The key of a Standard Webhooks signature. */
    public byte[] signingKey() {
        return Base64.getDecoder().decode(requireNonNull(secret).substring(SECRET_PREFIX.length()));
    }

    /** The input that gives this target. */
    public ReceiverInput asInput() {
        return new ReceiverInput(url, method, Json.tree(headers), body, retryLimit, jwtEnabled, secret);
    }

    /** Leaves out everything that may be secret. */
    @Override
    public String toString() {
        return method + " to " + URI.create(url).getHost();
    }

    /** Some clients send the object as a string of JSON. */
    private static Map<String, String> headers(JsonNode input) {
        JsonNode given = input;
        PlinthException malformed = Form.mistake("headers", "must be an object of texts, or a string that holds one");
        if (given.isTextual()) {
            try {
                given = given.textValue().isBlank() ? Json.object() : Json.parseInput(given.textValue(), 2);
            } catch (PlinthException quotesTheText) {
                throw malformed;
            }
        }
        if (!given.isObject() || given.valueStream().anyMatch(value -> value.isContainerNode() || value.isNull())) {
            throw malformed;
        }
        Map<String, String> headers = new LinkedHashMap<>();
        given.forEachEntry((name, value) -> headers.put(name, value.asText()));
        HttpSyntax.headers(headers);
        return Collections.unmodifiableMap(headers);
    }
}
