package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Tells browsers which sites may call the API. Tokens travel in a header and never in a cookie, so a request from
 * another site is answered like any other, and only its browser is not allowed to read the answer.
 */
public final class CrossOrigin {
    private static final String SETTING = "ALLOWED_ORIGINS";
    private static final String ANY = "*";
    private static final Pattern ORIGIN = Pattern.compile("[a-z][a-z0-9+.-]*://[^/?#*\\s]+");

    private final Set<String> origins;

    public CrossOrigin(Settings settings) {
        this.origins = settings.list(SETTING, ANY).stream()
                .map(CrossOrigin::asBrowsersSend)
                .collect(Collectors.toUnmodifiableSet());
        if (!origins.stream()
                .allMatch(origin -> origin.equals(ANY) || ORIGIN.matcher(origin).matches())) {
            throw settings.invalid(SETTING, "* or a list of origins such as https://app.example.com");
        }
    }

    public boolean allowsAny() {
        return origins.contains(ANY);
    }

    /** For WebSockets, which a browser opens to any site without asking. The server's own pages are always allowed. */
    public void requireAllowed(HttpServerRequest request) {
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (origin != null
                && !allowsAny()
                && !origins.contains(origin)
                && !origin.endsWith("://" + request.getHeader(HttpHeaders.HOST))) {
            throw refusal();
        }
    }

    /** Answers preflight requests itself, and passes the rest on with their headers set, so that errors have them too. */
    public Handler<HttpServerRequest> before(Handler<HttpServerRequest> next) {
        return request -> {
            String origin = request.getHeader(HttpHeaders.ORIGIN);
            boolean allowed = origin != null && (allowsAny() || origins.contains(origin));
            MultiMap headers = request.response().headers();
            if (!allowsAny()) {
                headers.set(HttpHeaders.VARY, HttpHeaders.ORIGIN);
            }
            if (allowed) {
                headers.set(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, allowsAny() ? ANY : origin)
                        .set(HttpHeaders.ACCESS_CONTROL_EXPOSE_HEADERS, ANY);
            }
            if (origin == null || !isPreflight(request)) {
                next.handle(request);
            } else if (allowed) {
                permit(request);
            } else {
                ErrorReplies.send(request, refusal());
            }
        };
    }

    private static PlinthException refusal() {
        return ErrorCode.FORBIDDEN.because("This origin is not among the server's " + SETTING + ".");
    }

    private static boolean isPreflight(HttpServerRequest request) {
        return request.method().equals(HttpMethod.OPTIONS)
                && request.headers().contains(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD);
    }

    private static void permit(HttpServerRequest request) {
        Reply.noContent()
                .withHeader("access-control-allow-methods", "GET, POST, PUT, PATCH, DELETE")
                .withHeader(
                        "access-control-allow-headers",
                        requireNonNullElse(
                                request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_HEADERS), "authorization"))
                .withHeader("access-control-max-age", "7200")
                .send(request);
    }

    private static String asBrowsersSend(String origin) {
        return origin.toLowerCase(Locale.ROOT)
                .replaceFirst("/$", "")
                .replaceFirst("^(http://.*):80$", "$1")
                .replaceFirst("^(https://.*):443$", "$1");
    }
}
