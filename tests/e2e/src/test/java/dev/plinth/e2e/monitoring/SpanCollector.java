package dev.plinth.e2e.monitoring;

import static java.util.stream.Collectors.toMap;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.e2e.harness.TestServer;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** An OTLP collector on loopback. */
final class SpanCollector implements AutoCloseable {
    private final List<Collected> spans = new CopyOnWriteArrayList<>();
    private final HttpServer server;

    /** @param whole all that was sent of it, as text */
    record Collected(
            String node,
            String name,
            String trace,
            String id,
            String parent,
            Map<String, Object> attributes,
            String whole) {}

    SpanCollector() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/v1/traces", this::collect);
        server.start();
    }

    TestServer receivingFrom(TestServer plinth) {
        return plinth.with(
                        "OTEL_EXPORTER_OTLP_ENDPOINT",
                        "http://127.0.0.1:" + server.getAddress().getPort())
                .with("OTEL_BSP_SCHEDULE_DELAY", "50");
    }

    List<Collected> spans() {
        return List.copyOf(spans);
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void collect(HttpExchange exchange) throws IOException {
        try (exchange) {
            List<Collected> batch = new ArrayList<>();
            for (ResourceSpans resource : ExportTraceServiceRequest.parseFrom(exchange.getRequestBody())
                    .getResourceSpansList()) {
                String node = (String)
                        values(resource.getResource().getAttributesList()).get("plinth.node");
                resource.getScopeSpansList()
                        .forEach(scope -> scope.getSpansList().forEach(span -> batch.add(read(node, span))));
            }
            spans.addAll(batch);
            exchange.sendResponseHeaders(200, -1);
        }
    }

    private static Collected read(String node, Span span) {
        HexFormat hex = HexFormat.of();
        return new Collected(
                node,
                span.getName(),
                hex.formatHex(span.getTraceId().toByteArray()),
                hex.formatHex(span.getSpanId().toByteArray()),
                hex.formatHex(span.getParentSpanId().toByteArray()),
                values(span.getAttributesList()),
                span.toString());
    }

    private static Map<String, Object> values(List<KeyValue> attributes) {
        return attributes.stream()
                .collect(toMap(
                        KeyValue::getKey,
                        attribute -> attribute.getValue().hasIntValue()
                                ? attribute.getValue().getIntValue()
                                : attribute.getValue().getStringValue()));
    }
}
