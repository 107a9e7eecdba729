package dev.plinth.e2e.deploy;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The eight processes of the trial overlay, which find each other by the name of the headless service. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "Elsewhere loopback has one address")
class RenderedClusterTest {
    @Test
    void podsStartedTogetherFormOneClusterAndServe() throws Exception {
        Manifests manifests = Manifests.render("overlays/trial");
        try (EmbeddedRedis redis = EmbeddedRedis.start(Scratch.folder())) {
            List<Pod> pods = pods(
                    manifests,
                    Map.of(
                            "JWT_SECRET",
                            "a secret of the rendered cluster, and of nothing else",
                            "DATABASE_URL",
                            TestStore.current().newDatabase(),
                            "REDIS_URL",
                            redis.url(),
                            "ADMIN_EMAIL",
                            TestServer.ADMIN_EMAIL,
                            "ADMIN_PASSWORD",
                            TestServer.PASSWORD));
            Path hosts = hosts(manifests, pods);
            List<PlinthProcess> processes =
                    pods.stream().map(pod -> pod.start(hosts)).toList();
            try {
                processes.forEach(PlinthProcess::awaitReady);
                for (Pod pod : pods) {
                    pod.probe("livenessProbe").expect(200);
                    Eventually.passes(() -> pod.probe("readinessProbe").expect(200));
                }
                URI gateway = pods.stream()
                        .filter(pod -> pod.runs("gateway"))
                        .findFirst()
                        .orElseThrow()
                        .url("http");
                Client admin = Client.at(gateway).withToken(Tour.signIn(gateway));
                Eventually.passes(() ->
                        assertThat(admin.get("/api/admin/nodes").at("/items")).hasSize(pods.size()));
                Tour.take(gateway);
            } finally {
                processes.forEach(PlinthProcess::kill);
                processes.forEach(process -> System.err.print(process.output()));
            }
        }
    }

    /** The ports are fixed, so a random subnet keeps two runs on one machine apart. */
    private static List<Pod> pods(Manifests manifests, Map<String, String> secret) {
        String subnet = "127.11." + ThreadLocalRandom.current().nextInt(256) + ".";
        List<JsonNode> workloads = manifests.workloads();
        return IntStream.range(0, workloads.size())
                .mapToObj(index -> new Pod(manifests, workloads.get(index), subnet + (index + 1), secret))
                .toList();
    }

    private static Path hosts(Manifests manifests, List<Pod> pods) {
        JsonNode headless = manifests.ofKind("Service").stream()
                .filter(service -> service.at("/spec/clusterIP").asText().equals("None"))
                .findFirst()
                .orElseThrow();
        String name = headless.at("/metadata/name").asText() + "."
                + headless.at("/metadata/namespace").asText() + ".svc";
        return Scratch.file(
                "hosts",
                pods.stream().map(pod -> pod.address() + " " + name + "\n").collect(joining())
                        + "127.0.0.1 localhost\n");
    }
}
