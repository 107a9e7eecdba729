package dev.plinth.gateway.http;

import io.vertx.core.http.HttpMethod;
import java.util.regex.Pattern;

/**
 * One route, described well enough to document it.
 *
 * @param path with {@code :name} for a segment that varies
 * @param summary an imperative phrase, such as "List records"
 */
public record Route(HttpMethod method, String path, Audience audience, String summary) {
    private static final Pattern POSTED_READS = Pattern.compile("/v1/embeddings|/api/search|/api/files/:id/sign"
            + "|/api/collections/:table/(search|embeddings/search|distances|join|clusters/:name/assign)");

    /** Whether it changes nothing. Some reads are posted, since their question needs a body. */
    public boolean onlyReads() {
        return method.equals(HttpMethod.GET)
                || method.equals(HttpMethod.HEAD)
                || POSTED_READS.matcher(path).matches();
    }

    /** Who a route is for. The service behind it decides; the gateway only skips the token on a public route. */
    public enum Audience {
        /** Anyone, and any token that is sent is ignored, so that a stale one cannot block a sign-in. */
        PUBLIC,
        /** Whoever the rules of the table let in. */
        BY_RULES,
        SIGNED_IN,
        ADMINS,
        /** Plinth's own replicas, which bring a proof of their own. Such a route is no part of the API. */
        REPLICAS
    }
}
