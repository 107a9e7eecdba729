package dev.plinth.gateway.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.gateway.http.BlockingExecutor;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of a web page that ship in a jar, served so that the page needs no other host. */
public final class BundledFiles {
    private static final Pattern PLAIN_PATH = Pattern.compile("(?:[\\w-]+/)?\\w[\\w.-]*\\.(\\w+)");
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "ttf", "font/ttf",
            "png", "image/png",
            "ico", "image/x-icon");
    private static final String ONLY_THIS_ORIGIN =
            "default-src 'self' 'unsafe-inline' data: blob:; object-src 'none'; frame-ancestors 'none'";

    private final BlockingExecutor blocking;
    private final Supplier<String> folder;

    /** @param folder its place on the class path, asked for off the event loop */
    public BundledFiles(Vertx vertx, Supplier<String> folder) {
        this.blocking = new BlockingExecutor(vertx);
        this.folder = folder;
    }

    /** A script, style sheet, font or image. */
    public Future<Reply> asset(String path) {
        Matcher parts = PLAIN_PATH.matcher(path);
        String type = parts.matches() && !parts.group(1).equals("html") ? TYPES.get(parts.group(1)) : null;
        if (type == null) {
            throw missing();
        }
        return load(path).map(bytes -> Reply.content(type, bytes).withHeader("cache-control", "max-age=3600"));
    }

    public Future<Reply> page(String path, UnaryOperator<String> edit) {
        return load(path)
                .map(bytes -> Reply.content(
                                requireNonNull(TYPES.get("html")),
                                edit.apply(new String(bytes, UTF_8)).getBytes(UTF_8))
                        .withHeader("content-security-policy", ONLY_THIS_ORIGIN));
    }

    /** Blocks. */
    public static byte[] read(String resource) {
        try (InputStream content = BundledFiles.class.getResourceAsStream(resource)) {
            if (content == null) {
                throw missing();
            }
            return content.readAllBytes();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    private Future<byte[]> load(String path) {
        return blocking.run(() -> read(folder.get() + "/" + path));
    }

    private static PlinthException missing() {
        return ErrorCode.NOT_FOUND.because("There is no such file.");
    }
}
