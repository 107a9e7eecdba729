package dev.plinth.gateway.pages;

import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.gateway.http.BlockingExecutor;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/**
 * Serves the admin console, which {@code console/build} leaves on the class path: one page, and the files that it
 * loads. Where the build left it out, the page says why.
 */
public final class ConsoleRoutes {
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " font-src 'self';"
            + " media-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";
    private static final Pattern ASSET_NAME = Pattern.compile("\\w[\\w.-]*\\.(js|css|svg|woff2)");
    private static final Map<String, String> ASSET_TYPES = Map.of(
            "js",
            "text/javascript; charset=utf-8",
            "css",
            "text/css; charset=utf-8",
            "svg",
            "image/svg+xml",
            "woff2",
            "font/woff2");
    private static final Pattern ACCEPTS_GZIP = Pattern.compile("\\bgzip\\b(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))");
    private static final String FOLDER = "/console/";

    private final BlockingExecutor blocking;

    /** Holds only files that exist, so the build bounds it. */
    private final Map<String, byte[]> compressed = new ConcurrentHashMap<>();

    public ConsoleRoutes(Vertx vertx) {
        this.blocking = new BlockingExecutor(vertx);
    }

    public void mount(Routes routes) {
        routes.get("/", PUBLIC, "Show the admin console").handle(_ -> blocking.run(ConsoleRoutes::page));
        routes.get("/installer", PUBLIC, "Show the page that creates the first admin")
                .handle(_ -> blocking.run(ConsoleRoutes::page));
        routes.get("/assets/:file", PUBLIC, "Get one of the console's files").handle(exchange -> {
            String name = exchange.path("file");
            String encodings = requireNonNullElse(exchange.header("accept-encoding"), "");
            return blocking.run(
                    () -> asset(name, ACCEPTS_GZIP.matcher(encodings).find()));
        });
    }

    private static Reply page() {
        Reply content = exists("index.html")
                ? Reply.content("text/html; charset=utf-8", BundledFiles.read(FOLDER + "index.html"))
                : Reply.content("text/plain; charset=utf-8", explainAbsence().getBytes(UTF_8));
        return content.withHeader("content-security-policy", POLICY)
                .withHeader("referrer-policy", "same-origin")
                .withHeader("cache-control", "no-cache");
    }

    private static String explainAbsence() {
        String reason = exists("absent.txt")
                ? new String(BundledFiles.read(FOLDER + "absent.txt"), UTF_8).strip()
                : "It was not built.";
        return """
                Plinth is running, but it has no admin console. %s

                To get one, install Node.js 20.19 or later with npm, and run `mvn package -DskipTests`.
                Without it, ADMIN_EMAIL and ADMIN_PASSWORD make the first admin, and /openapi.html has every route.
                """.formatted(reason);
    }

    /** A file's name holds a hash of its content, so it can be kept for good. */
    private Reply asset(String name, boolean gzip) {
        Matcher parts = ASSET_NAME.matcher(name);
        if (!parts.matches()) {
            throw ErrorCode.NOT_FOUND.because("There is no such file.");
        }
        String type = requireNonNull(ASSET_TYPES.get(parts.group(1)));
        String resource = FOLDER + "assets/" + name;
        Reply content = gzip
                ? Reply.content(type, compressed.computeIfAbsent(resource, ConsoleRoutes::compress))
                        .withHeader("content-encoding", "gzip")
                : Reply.content(type, BundledFiles.read(resource));
        return content.withHeader("cache-control", "public, max-age=31536000, immutable")
                .withHeader("vary", "accept-encoding");
    }

    private static byte[] compress(String resource) {
        byte[] content = BundledFiles.read(resource);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
            gzip.write(content);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    private static boolean exists(String file) {
        return ConsoleRoutes.class.getResource(FOLDER + file) != null;
    }
}
