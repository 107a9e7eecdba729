package dev.plinth.e2e.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.launcher.Main;
import dev.plinth.launcher.logging.Logs;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LogTest {
    private static final Logger log = LoggerFactory.getLogger(LogTest.class);
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final Trace REQUEST = new Trace("req-1", "00-" + TRACE + "-00f067aa0ba902b7-01");
    private static final String TIME = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}";

    /** More lines than the queue, the batch being written and a pipe of 64 KB hold together. */
    private static final int FLOOD = 10_000;

    private final Exception failure = new IllegalStateException("outer", new IOException("inner"));

    @AfterEach
    void restoreDefaults() {
        Logs.configure(new Settings(Map.of()));
    }

    @Test
    void aTextLineHasItsRequestAndItsStackTrace() {
        String logged = CapturedLog.during(() -> REQUEST.run(() -> log.warn("Lost {}", "it", failure)));

        assertThat(logged)
                .containsPattern("(?m)^" + TIME + "(Z|[+-]\\d\\d:\\d\\d) WARN LogTest \\[req-1] - Lost it$")
                .contains("Lost it\n" + stackTrace());
    }

    @Test
    void aJsonLineHasTheDocumentedFields() {
        Logs.configure(new Settings(Map.of("LOG_FORMAT", "json")));
        String logged = CapturedLog.during(() -> REQUEST.run(() -> log.error("Lost {}", "it", failure)));

        ObjectNode line = (ObjectNode) Json.read(logged.lines()
                .filter(text -> text.contains("req-1"))
                .findFirst()
                .orElseThrow());
        assertThat(line.remove("time").asText()).matches(TIME + "Z");
        assertThat(line)
                .isEqualTo(Json.object()
                        .put("level", "error")
                        .put("logger", LogTest.class.getName())
                        .put("message", "Lost it")
                        .put("requestId", "req-1")
                        .put("traceId", TRACE)
                        .put("error", stackTrace()));
    }

    @Test
    void aLibrarysLevelCanBeSetWhicheverWayItLogs() {
        Logs.configure(new Settings(Map.of("LOG_LEVELS", "org.example.loud=DEBUG, org.example.mute=off")));
        String logged = CapturedLog.during(() -> {
            LoggerFactory.getLogger("org.example.loud.Part").debug("shown by SLF4J");
            java.util.logging.Logger.getLogger("org.example.loud.Old").fine("shown by the JDK");
            LoggerFactory.getLogger("org.example.other.Part").warn("shown by default");
            LoggerFactory.getLogger("org.example.other.Part").info("unwanted");
            LoggerFactory.getLogger("org.example.mute.Part").error("unwanted");
            LoggerFactory.getLogger("com.hazelcast.internal.server.tcp.Part").warn("unwanted");
            log.debug("unwanted");
        });

        assertThat(logged)
                .contains("DEBUG Part - shown by SLF4J", "DEBUG Old - shown by the JDK", "WARN Part - shown by default")
                .doesNotContain("unwanted");
    }

    @ParameterizedTest
    @ValueSource(strings = {"debug", "io.vertx", "io.vertx=loud", "=info", "io.vertx=info;com.hazelcast=info"})
    void aBadListOfLevelsIsRefused(String levels) {
        assertThatThrownBy(() -> Logs.configure(new Settings(Map.of("LOG_LEVELS", levels))))
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll("LOG_LEVELS must be a list such as", levels);
    }

    @Test
    void aServerAnswersWhileNobodyReadsItsLogAndThenCountsWhatItDropped() throws Exception {
        Process server = floodedServer();
        Queue<String> lines = new ConcurrentLinkedQueue<>();
        BufferedReader errors = server.errorReader(UTF_8);
        Thread reader = Thread.startVirtualThread(() -> errors.lines().forEach(lines::add));
        server.toHandle().destroy();
        Eventually.holds("its log has ended", () -> !reader.isAlive());

        long written = lines.stream()
                .filter(line -> line.contains("GET /health answered 200"))
                .count();
        long dropped = lines.stream()
                .filter(line -> line.contains(" WARN LogQueue - Dropped "))
                .mapToLong(line -> Long.parseLong(line.replaceAll(".*Dropped (\\d+) log lines.*", "$1")))
                .sum();
        assertThat(written).isLessThan(FLOOD);
        assertThat(written + dropped).isEqualTo(FLOOD);
    }

    @Test
    void aServerStopsWhileNobodyReadsItsLog() throws IOException {
        Process server = floodedServer();
        server.toHandle().destroy();

        Eventually.holds("it has ended", () -> !server.isAlive());
        assertThat(server.exitValue()).isEqualTo(143);
    }

    @Test
    void theReasonForARefusedStartFollowsTheLog() {
        try (PlinthProcess server = PlinthProcess.start(
                Scratch.folder(),
                Map.of(
                        "SERVER_PORT",
                        "0",
                        "LOG_LEVELS",
                        "io.netty=debug",
                        "REDIS_URL",
                        "redis://127.0.0.1:" + Scratch.freePort(),
                        "DATABASE_URL",
                        "postgres://plinth@127.0.0.1:" + Scratch.freePort() + "/plinth"),
                "serve")) {
            assertThat(server.awaitExit()).isOne();
            assertThat(server.output()).contains(" DEBUG ");
            assertThat(server.output().lines().toList().getLast()).startsWith("plinth: ");
        }
    }

    /** A gateway that has logged a line for each of many requests, into a pipe that is not read. */
    private static Process floodedServer() throws IOException {
        List<String> command = new ArrayList<>(PlinthProcess.java());
        command.addAll(List.of("-cp", PlinthProcess.CLASS_PATH, Main.class.getName(), "serve"));
        Path folder = Scratch.folder();
        Path output = folder.resolve("output");
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectOutput(output.toFile());
        String port = Integer.toString(Scratch.freePort());
        String clusterPort = Integer.toString(Scratch.freePort());
        builder.environment().clear();
        builder.environment()
                .putAll(Map.of(
                        "SERVICES", "gateway",
                        "SERVER_PORT", port,
                        "CLUSTER_PORT", clusterPort,
                        "CLUSTER_MEMBERS", "127.0.0.1:" + clusterPort,
                        "JWT_SECRET", "a secret for the one node of this test",
                        "LOG_LEVEL", "error",
                        "LOG_LEVELS", "root=off,dev.plinth.core.telemetry.TimedOperation=debug"));
        Process server = builder.start();
        Scratch.closeAtExit(server::destroyForcibly);
        Eventually.holdsAtLength(
                "it is ready",
                () -> !server.isAlive() || Files.readString(output).contains("Plinth is ready"));
        Client client = Client.of(URI.create("http://127.0.0.1:" + port));
        IntStream.range(0, FLOOD).parallel().forEach(_ -> client.get("/health").expect(200));
        return server;
    }

    private String stackTrace() {
        StringWriter stack = new StringWriter();
        failure.printStackTrace(new PrintWriter(stack));
        return stack.toString();
    }
}
