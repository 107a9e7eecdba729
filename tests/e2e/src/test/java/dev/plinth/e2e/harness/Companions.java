package dev.plinth.e2e.harness;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Every service but the gateway, each in a process of its own: {@code -Dplinth.topology=split}. */
final class Companions implements AutoCloseable {
    private static final List<String> SERVICES =
            List.of("schema", "query", "auth", "realtime", "storage", "functions", "vector");

    private final EmbeddedRedis redis = Scratch.closeAtExit(EmbeddedRedis.start(Scratch.folder()));
    private final List<PlinthProcess> processes = new ArrayList<>();

    static boolean areWanted() {
        String topology = System.getProperty("plinth.topology", "single");
        assertThat(topology).as("plinth.topology").isIn("single", "split");
        return topology.equals("split");
    }

    /** Starts them all at once, and turns {@code settings} into those of their gateway. */
    Companions(Map<String, String> settings) {
        List<String> ports = Stream.generate(Scratch::freePort)
                .limit(SERVICES.size() + 1L)
                .map(String::valueOf)
                .toList();
        settings.put(
                "CLUSTER_MEMBERS",
                ports.stream().map(port -> "127.0.0.1:" + port).collect(joining(",")));
        settings.put("CLUSTER_TIMEOUT", "60s");
        settings.put("JWT_SECRET", "a secret that all processes have, of 32 bytes or more");
        settings.put("REDIS_URL", redis.url());
        for (int index = 0; index < SERVICES.size(); index++) {
            Map<String, String> own = new HashMap<>(settings);
            own.put("SERVICES", SERVICES.get(index));
            own.put("CLUSTER_PORT", ports.get(index));
            // A gateway has no use for a data folder, so the server's goes to storage, whose files tests look at.
            if (!SERVICES.get(index).equals("storage")) {
                own.put("DATA_DIR", Scratch.folder().toString());
            }
            processes.add(PlinthProcess.start(Scratch.folder(), own, "serve"));
        }
        settings.put("SERVICES", "gateway");
        settings.put("CLUSTER_PORT", ports.getLast());
    }

    void awaitReady(Client gateway) {
        processes.forEach(PlinthProcess::awaitReady);
        Eventually.passes(() -> assertThat(gateway.get("/ready").status()).isEqualTo(200));
    }

    /** Their output goes to the test's log. */
    @Override
    public void close() {
        for (PlinthProcess process : processes.reversed()) {
            process.close();
            System.err.print(process.output());
        }
    }
}
