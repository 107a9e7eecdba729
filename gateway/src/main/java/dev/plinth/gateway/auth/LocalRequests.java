package dev.plinth.gateway.auth;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.gateway.connection.Connection;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.regex.Pattern;

/** Recognises the operator at the server's own machine. */
final class LocalRequests {
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");
    private static final Pattern FORWARDING_HEADER =
            Pattern.compile("(?i)forwarded|via|x-forwarded-.*|x-real-ip|(x|true)-client-ip|cf-connecting-ip");

    private LocalRequests() {}

    /**
     * Loopback alone proves little: a proxy on this machine relays strangers, and a browser on it runs other sites'
     * scripts, even under a name that they have pointed here.
     */
    static boolean isLocal(HttpServerRequest request) {
        String host = requireNonNullElse(request.getHeader(HttpHeaders.HOST), "");
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        return Connection.of(request).peer().isLoopbackAddress()
                && LOCAL_HOST.matcher(host).matches()
                && request.headers().names().stream().noneMatch(FORWARDING_HEADER.asMatchPredicate())
                && (origin == null || origin.equalsIgnoreCase("http://" + host));
    }
}
