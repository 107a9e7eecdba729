package dev.plinth.gateway.http;

import static dev.plinth.core.settings.SettingRegistry.ALLOWED_ORIGINS;
import static io.vertx.core.http.HttpMethod.DELETE;
import static io.vertx.core.http.HttpMethod.GET;
import static io.vertx.core.http.HttpMethod.OPTIONS;
import static io.vertx.core.http.HttpMethod.PATCH;
import static io.vertx.core.http.HttpMethod.POST;
import static io.vertx.core.http.HttpMethod.PUT;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.CorsHandler;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Tells browsers which sites may call the API. Tokens travel in a header and never in a cookie, so a request from
 * another site is answered like any other, and only its browser is not allowed to read the answer.
 */
public final class CrossOrigin {

    private static final String ANY = "*";
    private static final Pattern ORIGIN = Pattern.compile("[a-z][a-z0-9+.-]*://[^/?#*\\s]+");

    /** Vert.x's wildcard takes these, and refuses origins such as {@code capacitor://localhost}. */
    private static final Pattern WEB_ORIGIN = Pattern.compile("https?://[a-z0-9.-]+(:\\d+)?");

    private final CorsHandler wildcard = corsHandler();

    /** Allows whichever origin it is given, by name. Vert.x would take a plain {@code .*} for the wildcard. */
    private final CorsHandler echo = corsHandler().addOriginWithRegex("(?s).*");

    private final Set<String> origins;

    public CrossOrigin(Settings settings) {
        this.origins = settings.get(ALLOWED_ORIGINS).stream()
                .map(CrossOrigin::asBrowsersSend)
                .collect(Collectors.toUnmodifiableSet());
        if (!origins.stream()
                .allMatch(origin -> origin.equals(ANY) || ORIGIN.matcher(origin).matches())) {
            throw settings.invalid(ALLOWED_ORIGINS, "* or a list of origins such as https://app.example.com");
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

    /** Goes before every other route, so that errors have the headers too. */
    public void mount(Router router) {
        router.route().order(Integer.MIN_VALUE).handler(this::handle);
    }

    /** {@link CorsHandler} fails every request of an origin that it does not allow, so it is given none of those. */
    private void handle(RoutingContext context) {
        HttpServerRequest request = context.request();
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (allowsAny() && (origin == null || WEB_ORIGIN.matcher(origin).matches())) {
            wildcard.handle(context);
        } else if (allowsAny() || origin == null || origins.contains(origin)) {
            echo.handle(context);
        } else {
            context.response().putHeader(HttpHeaders.VARY, HttpHeaders.ORIGIN);
            if (isPreflight(request)) {
                ErrorReplies.send(request, refusal());
            } else {
                context.next();
            }
        }
    }

    private static CorsHandler corsHandler() {
        return CorsHandler.create()
                .allowedMethods(Set.of(GET, POST, PUT, PATCH, DELETE))
                .exposedHeader(ANY)
                .maxAgeSeconds(7_200);
    }

    private static PlinthException refusal() {
        return ErrorCode.FORBIDDEN.because("This origin is not among the server's " + ALLOWED_ORIGINS.name() + ".");
    }

    private static boolean isPreflight(HttpServerRequest request) {
        return request.method().equals(OPTIONS)
                && request.headers().contains(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD);
    }

    private static String asBrowsersSend(String origin) {
        return origin.toLowerCase(Locale.ROOT)
                .replaceFirst("/$", "")
                .replaceFirst("^(http://.*):80$", "$1")
                .replaceFirst("^(https://.*):443$", "$1");
    }
}
