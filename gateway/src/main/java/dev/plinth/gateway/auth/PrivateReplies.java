package dev.plinth.gateway.auth;

import dev.plinth.gateway.http.Reply;

/** Answers that hold tokens or an account's own data, which no cache may keep. */
final class PrivateReplies {
    private PrivateReplies() {}

    static Reply ok(Object body) {
        return uncached(Reply.ok(body));
    }

    static Reply created(Object body) {
        return uncached(Reply.json(201, body));
    }

    static Reply uncached(Reply reply) {
        return reply.withHeader("cache-control", "no-store");
    }
}
