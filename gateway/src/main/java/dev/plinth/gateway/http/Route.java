package dev.plinth.gateway.http;

import io.vertx.core.http.HttpMethod;

/**
 * One route, as {@link RouteBuilder} declared it.
 *
 * @param path with {@code :name} for a segment that varies
 * @param summary an imperative phrase, such as "List records"
 * @param onlyReads whether it changes nothing, so that its work is cancelled when its client leaves
 * @param streaming whether its handler gets the request paused, with the body still to come
 */
public record Route(
        HttpMethod method,
        String path,
        Audience audience,
        String summary,
        boolean onlyReads,
        boolean streaming,
        OnReplica onReplica,
        Audit audit,
        RouteDocumentation documentation) {

    /** Who a route is for. The gateway enforces {@code SIGNED_IN} and {@code ADMINS}; the service behind it decides the rest. */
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
