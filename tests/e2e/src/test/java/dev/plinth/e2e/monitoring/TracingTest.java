package dev.plinth.e2e.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.monitoring.SpanCollector.Collected;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A gateway in this JVM and the services in another, both sending spans to a collector on loopback. */
class TracingTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String CLIENTS_SPAN = "00f067aa0ba902b7";
    private static final int FIRST_PORT = Scratch.freePort();

    private static SpanCollector collector;
    private static TestServer gateway;
    private static TestServer services;

    @BeforeAll
    static void start() throws IOException {
        collector = new SpanCollector();
        gateway = member("gateway", FIRST_PORT).with("NODE_NAME", "front").start();
        services = member("schema,query,auth", Scratch.freePort())
                .with("NODE_NAME", "back")
                .with("LOG_FORMAT", "json")
                .with("LOG_LEVEL", "debug")
                .inOwnProcess()
                .start();
        Eventually.passes(() -> gateway.anonymous().get("/api/nothing").expect(404));
    }

    @AfterAll
    static void stop() {
        Stream.of(gateway, services).filter(Objects::nonNull).forEach(TestServer::close);
        collector.close();
    }

    /** They share a token, and so the gateway's one question about it. */
    @Test
    void eachRequestsIdIsInTheOtherProcesssLog() {
        Client admin = gateway.admin();
        List<String> ids = IntStream.range(0, 8)
                .parallel()
                .mapToObj(_ -> admin.get("/api/role_definition")
                        .expect(200)
                        .header("x-request-id")
                        .orElseThrow())
                .toList();

        Eventually.passes(() -> assertThat(logged())
                .filteredOn(line -> line.path("message").asText().startsWith("query.list answered 200"))
                .map(line -> line.path("requestId").asText())
                .containsAll(ids));
        assertThat(ids).doesNotHaveDuplicates();
        assertThat(logged()).allMatch(line -> line.has("time") && line.has("level") && line.has("logger"));
        assertThat(services.process().output())
                .doesNotContain(gateway.adminUser().token(), TestServer.PASSWORD);
    }

    @Test
    void aProxysIdIsKeptUnlessItCouldMisleadALog() {
        Client client = gateway.anonymous().withHeader("traceparent", "00-nonsense");
        assertThat(client.withHeader("x-request-id", "proxy-7")
                        .get("/api/nothing")
                        .at("/requestId")
                        .asText())
                .isEqualTo("proxy-7");
        for (String id : List.of("a\" - forged", "x".repeat(65))) {
            assertThat(client.withHeader("x-request-id", id)
                            .get("/health")
                            .header("x-request-id")
                            .orElseThrow())
                    .matches("[0-9a-f]{16}");
        }
    }

    @Test
    void spansOfBothProcessesHangFromTheClients() {
        gateway.admin()
                .withHeader("traceparent", "00-" + TRACE + "-" + CLIENTS_SPAN + "-01")
                .post("/api/role_definition", Map.of("name", "traced"))
                .expect(200);

        Eventually.passes(() -> {
            Collected request = childOf(CLIENTS_SPAN, "POST /api/:table");
            assertThat(request.node()).isEqualTo("front");
            Object requestId = request.attributes().get("plinth.request.id");
            assertThat(request.attributes())
                    .isEqualTo(Map.of(
                            "plinth.request.id",
                            requestId,
                            "http.request.method",
                            "POST",
                            "http.route",
                            "/api/:table",
                            "http.response.status_code",
                            200L));
            Collected call = childOf(request.id(), "query.write");
            assertThat(call.node()).isEqualTo("back");
            assertThat(call.attributes())
                    .isEqualTo(
                            Map.of("plinth.request.id", requestId, "rpc.method", "query.write", "plinth.status", 200L));
            assertThat(childOf(childOf(request.id(), "auth.audit").id(), "query.write")
                            .node())
                    .isEqualTo("back");
        });
        assertThat(logged()).anyMatch(line -> line.path("traceId").asText().equals(TRACE));
    }

    @Test
    void aBadSettingStopsTheStart() {
        TestServer server = TestServer.create().with("OTEL_EXPORTER_OTLP_ENDPOINT", "no address");
        assertThatThrownBy(server::start).isInstanceOf(StartupException.class).hasMessageContaining("OTEL_");
    }

    private static Collected childOf(String parent, String name) {
        List<Collected> found = collector.spans().stream()
                .filter(span -> span.trace().equals(TRACE)
                        && span.parent().equals(parent)
                        && span.name().equals(name))
                .toList();
        assertThat(found).as("%s among %s", name, collector.spans()).hasSize(1);
        return found.getFirst();
    }

    private static List<JsonNode> logged() {
        return services.process()
                .output()
                .lines()
                .filter(line -> line.startsWith("{") && line.endsWith("}"))
                .map(Json::read)
                .toList();
    }

    private static TestServer member(String names, int port) {
        return collector
                .receivingFrom(TestServer.create())
                .with("SERVICES", names)
                .with("JWT_SECRET", "a secret that the nodes of this test share")
                .with("CLUSTER_MEMBERS", "127.0.0.1:" + FIRST_PORT)
                .with("CLUSTER_PORT", Integer.toString(port));
    }
}
