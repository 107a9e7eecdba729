package dev.plinth.gateway.http;

import io.vertx.core.http.HttpMethod;

/**
 * One route, described well enough to document it.
 *
 * @param path with {@code :name} for a segment that varies
 * @param summary an imperative phrase, such as "List records"
 * @param onlyReads whether it changes nothing, so that a replica answers it and the audit log passes over it
 */
public record Route(HttpMethod method, String path, Audience audience, String summary, boolean onlyReads) {
    /** One that only reads if its method says so. */
    public Route(HttpMethod method, String path, Audience audience, String summary) {
        this(method, path, audience, summary, method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD));
    }

    /** Who a route is for. {@link Routes} enforces {@code SIGNED_IN} and {@code ADMINS}; the service behind it decides the rest. */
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
