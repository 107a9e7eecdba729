package dev.plinth.core.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    public static final List<String> KEYS =
            List.of("url", "method", "headers", "body", "retryLimit", "jwtEnabled", "secret");

    private static final String SECRET_PREFIX = "whsec_";
    private static final Pattern SECRET =
            Pattern.compile(SECRET_PREFIX + "([A-Za-z0-9+/]{4}){8,21}([A-Za-z0-9+/]{2}(==|[A-Za-z0-9+/]=))?");
    private static final SecureRandom RANDOM = new SecureRandom();

    /** @param keptSecret the secret to keep unless the form gives one */
    public static HttpTarget read(Form form, @Nullable String keptSecret) {
        Optional<String> secret = form.optionalText("secret");
        if (secret.isPresent() && !SECRET.matcher(secret.get()).matches()) {
            throw Form.mistake(
                    "secret", "must be whsec_ and the base64 of 24 to 64 bytes; leave it out to have one made");
        }
        return new HttpTarget(
                HttpSyntax.url(form.text("url")).toString(),
                HttpSyntax.method(form.optionalText("method").orElse("POST")),
                headers(form),
                form.value("body").filter(body -> !"".equals(body.textValue())).orElse(null),
                form.integer("retryLimit", 5, 1, 100),
                form.flag("jwtEnabled", false),
                secret.orElse(keptSecret));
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

    /** As the API writes it, which {@link #read} reads. */
    public ObjectNode document() {
        return (ObjectNode) Json.tree(this);
    }

    /** Leaves out everything that may be secret. */
    @Override
    public String toString() {
        return method + " to " + URI.create(url).getHost();
    }

    /** Some clients send the object as a string of JSON. */
    private static Map<String, String> headers(Form form) {
        JsonNode given = form.value("headers").orElse(Json.object());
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
