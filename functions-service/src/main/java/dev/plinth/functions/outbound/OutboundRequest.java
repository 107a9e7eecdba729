package dev.plinth.functions.outbound;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.HttpSyntax;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request to another server. Making one checks its method, address and headers.
 *
 * @param timeout for everything, from looking the host up to the last byte after any redirects
 */
public record OutboundRequest(
        String method, URI url, Map<String, String> headers, byte[] body, Duration timeout, Redirects redirects) {
    private static final Set<String> CREDENTIALS =
            Set.of("authorization", "proxy-authorization", "webhook-authorization", "cookie");

    public enum Redirects {
        /** As a browser does, which turns some requests into a GET without the body. */
        FOLLOW,
        /** Only those that keep the method and the body; any other is the answer. */
        FOLLOW_UNCHANGED,
        /** None: a redirect is the answer. */
        RETURN,
        /** None: a redirect is a failure. */
        REFUSE
    }

    public OutboundRequest {
        method = HttpSyntax.method(method);
        url = HttpSyntax.url(url.toString());
        headers = HttpSyntax.headers(headers);
    }

    boolean isSecure() {
        return url.getScheme().equalsIgnoreCase("https");
    }

    int port() {
        if (url.getPort() > 0) {
            return url.getPort();
        }
        return isSecure() ? 443 : 80;
    }

    String target() {
        return (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
                + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery());
    }

    /** The request that an answer redirects to, if it is to be followed. Credentials stay with their own origin. */
    Optional<OutboundRequest> redirected(int status, @Nullable String location) {
        boolean becomesGet = (status == 303 && !method.equals("GET") && !method.equals("HEAD"))
                || ((status == 301 || status == 302) && method.equals("POST"));
        if (location == null
                || !Set.of(301, 302, 303, 307, 308).contains(status)
                || redirects == Redirects.RETURN
                || (becomesGet && redirects == Redirects.FOLLOW_UNCHANGED)) {
            return Optional.empty();
        }
        if (redirects == Redirects.REFUSE) {
            throw ErrorCode.UNAVAILABLE.because(url.getHost() + " redirected, which the request does not allow.");
        }
        URI next = resolve(location);
        Map<String, String> kept = new LinkedHashMap<>(headers);
        if (!next.getScheme().equalsIgnoreCase(url.getScheme())
                || !next.getRawAuthority().equalsIgnoreCase(url.getRawAuthority())) {
            kept.keySet().removeAll(CREDENTIALS);
        }
        if (becomesGet) {
            kept.remove("content-type");
            return Optional.of(new OutboundRequest("GET", next, kept, new byte[0], timeout, redirects));
        }
        return Optional.of(new OutboundRequest(method, next, kept, body, timeout, redirects));
    }

    private URI resolve(String location) {
        try {
            return HttpSyntax.url(url.resolve(location).toString());
        } catch (IllegalArgumentException | PlinthException malformed) {
            throw ErrorCode.UNAVAILABLE.because(
                    url.getHost() + " redirected to something that is not an HTTP address.");
        }
    }
}
