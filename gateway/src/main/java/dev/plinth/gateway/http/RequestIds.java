package dev.plinth.gateway.http;

import dev.plinth.core.telemetry.Trace;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.regex.Pattern;

/** Gives each request the id that its answer and its log lines carry. */
final class RequestIds {
    private static final CharSequence HEADER = HttpHeaders.createOptimized("x-request-id");
    private static final CharSequence TRACEPARENT = HttpHeaders.createOptimized("traceparent");
    private static final Pattern USABLE_ID = Pattern.compile("[\\w.:-]{1,64}");

    private RequestIds() {}

    /** A proxy's id is kept, if it can do no harm in a log. It is set on the response, and the same ever after. */
    static String of(HttpServerRequest request) {
        MultiMap answer = request.response().headers();
        String id = answer.get(HEADER);
        if (id == null) {
            String given = request.getHeader(HEADER);
            id = given != null && USABLE_ID.matcher(given).matches() ? given : Trace.randomId();
            answer.set(HEADER, id);
        }
        return id;
    }

    static Trace trace(HttpServerRequest request) {
        return new Trace(of(request), Trace.validParent(request.getHeader(TRACEPARENT)));
    }
}
