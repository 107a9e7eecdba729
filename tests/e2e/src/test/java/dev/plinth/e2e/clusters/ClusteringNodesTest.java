package dev.plinth.e2e.clusters;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A saved clustering belongs to the database, and to no process. Every request here crosses between nodes. */
class ClusteringNodesTest {
    private static final int DIMENSIONS = 600;

    private final String database = TestStore.current().newDatabase();
    private final EmbeddedRedis redis = Scratch.closeAtExit(EmbeddedRedis.start(Scratch.folder()));
    private final List<Integer> ports =
            Stream.generate(Scratch::freePort).limit(3).toList();

    /** The sample is large enough for its model to be stored in several parts. */
    @Test
    void goesOnOnOtherNodesAndAfterARestore() {
        List<double[]> vectors = Points.blobs(300, 2, DIMENSIONS);
        Path archive = Scratch.folder().resolve("backup.zip");
        try (TestServer front = node(0, "gateway,vector").start();
                TestServer first = node(1, "schema,query,auth,storage").start();
                TestServer second = node(2, "schema,query,auth,storage").start()) {
            Eventually.passes(() -> front.anonymous().get("/api/me").expect(401));
            Points points = Points.create(front.admin(), "l2").load(vectors.subList(0, 200));
            points.cluster("{'algorithm':'hdbscan','name':'two','writeTo':'topic','filter':'tag = null'}");
            points.load(vectors.subList(200, 240));
            assertThat(points.sizesWhenReady("two")).containsExactly(120, 120);

            first.close();
            points.load(vectors.subList(240, 260));
            assertThat(points.sizesWhenReady("two")).containsExactly(130, 130);

            leaveBehind(points, vectors.subList(260, 280));
            front.cli().run("backup", "-o", archive).expectSuccess();
        }

        try (TestServer restored = restore(archive)) {
            Points points = new Points(restored.admin());
            points.alter("label", column -> column.put("name", "tag"));
            assertThat(points.sizesWhenReady("two")).containsExactly(140, 140);

            points.load(vectors.subList(280, 300));
            assertThat(points.sizesWhenReady("two")).containsExactly(150, 150);
            assertThat(points.record(300).path("topic"))
                    .isEqualTo(points.record(2).path("topic"));
            restored.admin()
                    .post(Points.PATH + "/clusters", Map.of("k", 50))
                    .expectError(400, "LIMIT_EXCEEDED", "CLUSTERING_TIMEOUT");
        }
    }

    /**
     * A filter on a column that is gone holds the clustering up. A backup holds no events, so the restored one has to
     * find these rows without them.
     */
    private static void leaveBehind(Points points, List<double[]> vectors) {
        points.alter("tag", column -> column.put("name", "label"));
        points.load(vectors);
        Eventually.passes(
                () -> assertThat(points.saved("two").path("problem").asText()).contains("tag"));
    }

    private static TestServer restore(Path archive) {
        TestServer target =
                TestServer.create().with("DATABASE_URL", TestStore.current().newDatabase());
        new Cli()
                .withVariable("DATABASE_URL", target.databaseUrl())
                .run("restore", archive, "--data-dir", target.dataDirectory())
                .expectSuccess();
        return target.with("CLUSTERING_TIMEOUT", "1ms").start();
    }

    private TestServer node(int number, String services) {
        return TestServer.create()
                .with("SERVICES", services)
                .with("DATABASE_URL", database)
                .with("REDIS_URL", redis.url())
                .with(
                        "CLUSTER_MEMBERS",
                        ports.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(",")))
                .with("CLUSTER_PORT", ports.get(number).toString())
                .with("JWT_SECRET", "a secret that all nodes have, of 32 bytes or more");
    }
}
