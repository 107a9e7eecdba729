package dev.plinth.launcher.monitoring;

import dev.plinth.core.bus.Node;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Tracer;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigurationException;
import io.opentelemetry.sdk.resources.Resource;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends spans by OTLP over HTTP, as the standard {@code OTEL_} settings say. The only class that loads the SDK. It makes
 * the spans of requests and calls itself, since vertx-opentelemetry can give a span neither a number nor a status.
 */
final class OpenTelemetryTracer implements Tracer {
    private static final String PROTOCOL = "http/protobuf";

    private final io.opentelemetry.api.trace.Tracer spans;

    private OpenTelemetryTracer(OpenTelemetrySdk sdk) {
        this.spans = sdk.getTracer("dev.plinth");
    }

    private record OpenSpan(io.opentelemetry.api.trace.Span span, String statusAttribute) implements Span {
        @Override
        public String traceparent() {
            SpanContext context = span.getSpanContext();
            return "00-" + context.getTraceId() + "-" + context.getSpanId() + "-"
                    + context.getTraceFlags().asHex();
        }

        @Override
        public void end(int status) {
            span.setAttribute(statusAttribute, status)
                    .setStatus(status >= 500 ? StatusCode.ERROR : StatusCode.UNSET)
                    .end();
        }
    }

    static AutoCloseable install(Telemetry telemetry, StatementTracer statements, Settings settings, Node self) {
        Resource node = Resource.create(Attributes.of(
                AttributeKey.stringKey("plinth.node"), self.name(),
                AttributeKey.stringKey("service.version"), self.version()));
        try {
            OpenTelemetrySdk sdk = AutoConfiguredOpenTelemetrySdk.builder()
                    .addPropertiesSupplier(() -> properties(settings))
                    // A cluster may set these for all its programs. Metrics are scraped, and logs written.
                    .addPropertiesCustomizer(_ -> Map.of("otel.metrics.exporter", "none", "otel.logs.exporter", "none"))
                    .addResourceCustomizer((given, _) -> given.merge(node))
                    .disableShutdownHook()
                    .build()
                    .getOpenTelemetrySdk();
            telemetry.traceWith(new OpenTelemetryTracer(sdk));
            statements.sendTo(sdk);
            return sdk;
        } catch (ConfigurationException mistake) {
            throw new StartupException("An OTEL_ setting is wrong: " + mistake.getMessage(), mistake);
        }
    }

    @Override
    public Span begin(String name, Map<String, String> attributes, @Nullable String parent) {
        SpanBuilder span = spans.spanBuilder(name).setSpanKind(SpanKind.SERVER).setParent(contextOf(parent));
        attributes.forEach(span::setAttribute);
        return new OpenSpan(
                span.startSpan(), attributes.containsKey("http.route") ? "http.response.status_code" : "plinth.status");
    }

    /** The SDK takes ids of all zeros for no parent. */
    static Context contextOf(@Nullable String traceparent) {
        if (traceparent == null) {
            return Context.root();
        }
        String[] parts = traceparent.split("-", -1);
        return Context.root()
                .with(io.opentelemetry.api.trace.Span.wrap(SpanContext.createFromRemoteParent(
                        parts[1], parts[2], TraceFlags.fromHex(parts[3], 0), TraceState.getDefault())));
    }

    private static Map<String, String> properties(Settings settings) {
        Map<String, String> properties =
                new HashMap<>(Map.of("otel.service.name", "plinth", "otel.exporter.otlp.protocol", PROTOCOL));
        settings.startingWith("OTEL_")
                .forEach((name, value) ->
                        properties.put(name.toLowerCase(Locale.ROOT).replace('_', '.'), value));
        if (!PROTOCOL.equals(properties.getOrDefault(
                "otel.exporter.otlp.traces.protocol", properties.get("otel.exporter.otlp.protocol")))) {
            throw new StartupException(
                    "OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf, which collectors take on port 4318.");
        }
        return properties;
    }
}
