package dev.plinth.launcher.monitoring;

import dev.plinth.core.telemetry.Trace;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.vertx.core.Context;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.spi.tracing.SpanKind;
import io.vertx.core.spi.tracing.TagExtractor;
import io.vertx.core.spi.tracing.VertxTracer;
import io.vertx.core.tracing.TracingOptions;
import io.vertx.core.tracing.TracingPolicy;
import io.vertx.tracing.opentelemetry.OpenTelemetryTracingFactory;
import io.vertx.tracing.opentelemetry.VertxContextStorageProvider.VertxContextStorage;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shows vertx-opentelemetry the SQL statements that a request caused, without their values, and nothing else. On its
 * own it would also trace bus messages, and HTTP requests in and out with their URLs, which may hold tokens.
 */
final class StatementTracer implements VertxTracer<Object, Object> {
    /** What the SQL clients call every statement. */
    private static final String STATEMENT = "Query";

    private static final String TEXT = "db.query.text";

    private static final TagExtractor<List<Map.Entry<String, String>>> ENTRIES = new TagExtractor<>() {
        @Override
        public int len(List<Map.Entry<String, String>> tags) {
            return tags.size();
        }

        @Override
        public String name(List<Map.Entry<String, String>> tags, int index) {
            return tags.get(index).getKey();
        }

        @Override
        public String value(List<Map.Entry<String, String>> tags, int index) {
            return tags.get(index).getValue();
        }
    };

    private volatile VertxTracer<Object, Object> spans = new VertxTracer<>() {};

    /** Vert.x needs its tracer first, since the SDK needs the name of the node. */
    @SuppressWarnings("unchecked") // The tracer only ever gets back the objects that it gave.
    void sendTo(OpenTelemetry sdk) {
        spans = (VertxTracer<Object, Object>) new OpenTelemetryTracingFactory(sdk).tracer(new TracingOptions());
    }

    @Override
    public <R> @Nullable Object sendRequest(
            Context context,
            SpanKind kind,
            TracingPolicy policy,
            R request,
            String operation,
            BiConsumer<String, String> headers,
            TagExtractor<R> extractor) {
        if (!STATEMENT.equals(operation)) {
            return null;
        }
        io.opentelemetry.context.Context parent = OpenTelemetryTracer.contextOf(Trace.parentOn(context));
        if (!Span.fromContext(parent).getSpanContext().isSampled()) {
            return null;
        }
        Map<String, String> tags = new HashMap<>(extractor.extract(request));
        tags.values().removeIf(value -> value == null);
        String text = SqlText.withoutValues(tags.getOrDefault(TEXT, ""));
        tags.put(TEXT, text);
        // The library looks for the parent on a context, and the given one may be shared.
        ContextInternal carrier = ((ContextInternal) context).duplicate();
        try (var _ = VertxContextStorage.INSTANCE.attach(carrier, parent)) {
            return spans.sendRequest(carrier, kind, policy, List.copyOf(tags.entrySet()), verb(text), headers, ENTRIES);
        }
    }

    /** A database's message may quote a value, so only the type of a failure is kept. */
    @Override
    public <R> void receiveResponse(
            Context context,
            @Nullable R response,
            @Nullable Object span,
            @Nullable Throwable failure,
            TagExtractor<R> extractor) {
        List<Map.Entry<String, String>> tags = failure == null
                ? List.of()
                : List.of(Map.entry("error.type", failure.getClass().getName()));
        spans.receiveResponse(context, tags, span, null, ENTRIES);
    }

    private static String verb(String sql) {
        String word = sql.replaceFirst("^[\\s(]+", "").split("[^A-Za-z]", 2)[0];
        return word.isEmpty() ? STATEMENT : word.toUpperCase(Locale.ROOT);
    }
}
