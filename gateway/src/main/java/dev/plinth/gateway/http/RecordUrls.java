package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.value.RecordId;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a record's id is read from a path. */
public final class RecordUrls {
    private static final Pattern DOTS_AS_ID = Pattern.compile(
            "(/api/(?:collections/[^/]+/records|[^/]+)/)((?:\\.|%2[eE]){1,2})((?:/ancestors|/descendants)?/?)");

    private RecordUrls() {}

    /**
     * Decodes a segment. Where it has both kinds of comma, the plain ones separate the parts of the key, and the
     * encoded ones are inside them. A client that encodes all of them, or none, has said nothing about that.
     */
    public static String id(String segment) {
        boolean marked = segment.contains("%2C") || segment.contains("%2c");
        return new QueryStringDecoder(marked ? segment.replace(",", RecordId.SEPARATOR) : segment).path();
    }

    /** The {@code :id} of the route that took a request. */
    static String id(RoutingContext context) {
        String decoded = requireNonNull(context.pathParam("id"));
        if (!decoded.contains(",")) {
            return decoded;
        }
        int place = List.of(context.currentRoute().getPath().split("/")).indexOf(":id");
        return id(context.normalizedPath().split("/", -1)[place]);
    }

    /** The router resolves dots, even encoded ones, which would turn a request for a record into one for its table. */
    static void keepDots(RoutingContext context) {
        String path = context.request().path();
        Matcher dots = path.contains("/.") || path.contains("/%2") ? DOTS_AS_ID.matcher(path) : null;
        if (dots == null || !dots.matches()) {
            context.next();
            return;
        }
        String query = context.request().query();
        context.reroute(dots.group(1) + "%5B%22" + dots.group(2) + "%22%5D" + dots.group(3)
                + (query == null ? "" : "?" + query));
    }
}
