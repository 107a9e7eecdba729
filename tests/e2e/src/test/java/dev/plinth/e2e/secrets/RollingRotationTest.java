package dev.plinth.e2e.secrets;

import static dev.plinth.e2e.secrets.Vault.NEW;
import static dev.plinth.e2e.secrets.Vault.OLD;
import static dev.plinth.e2e.secrets.Vault.OTHER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.value.Digests;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Both secrets change in the manual's order, with neighbours that are one step apart. */
class RollingRotationTest {
    private static final String ESSENTIAL = "gateway,schema,query,auth";

    private final String database = TestStore.current().newDatabase();
    private final EmbeddedRedis redis = Scratch.closeAtExit(EmbeddedRedis.start(Scratch.folder()));
    private final List<Integer> ports =
            Stream.generate(Scratch::freePort).limit(3).toList();

    @Test
    void aClusterServesThroughEveryStep() {
        try (TestServer early = node(2, "realtime")
                        .with("JWT_SECRET", OLD)
                        .with("ENCRYPTION_KEY", OTHER)
                        .inOwnProcess()
                        .start();
                TestServer first = step(node(0, ESSENTIAL), OLD, "").start();
                TestServer second = step(node(1, ESSENTIAL), OLD, NEW)
                        .with("CLUSTER_NAME", nameUnder(OLD))
                        .start()) {
            assertThat(early.process().awaitExit()).isNotZero();
            assertThat(early.process().output()).contains("ENCRYPTION_KEY is wrong");
            Client onFirst = first.admin();
            Client onSecond = second.anonymous().withToken(first.adminUser().token());
            awaitBoth(onFirst, onSecond);
            Vault.createTable(onFirst);
            Vault.add(onFirst, "one");
            Vault.assertRefused(
                    node(2, "realtime").with("JWT_SECRET", OLD).with("ENCRYPTION_KEY", OTHER),
                    "ENCRYPTION_KEY is wrong");

            step(first, NEW, OLD).with("CLUSTER_NAME", nameUnder(OLD)).restart();
            awaitBoth(onFirst, onSecond);
            Vault.add(onFirst, "two");
            Vault.add(onSecond, "three");
            String newToken =
                    first.login(TestServer.ADMIN_EMAIL, TestServer.PASSWORD).token();
            assertThat(Vault.pins(onSecond.withToken(newToken))).containsExactly("one", "two", "three");
            assertThat(Vault.pins(onFirst)).containsExactly("one", "two", "three");
            assertThat(Vault.status(onFirst).at("/encryptionKey/previousNeeded").booleanValue())
                    .isTrue();

            step(second, NEW, OLD).restart();
            Vault.awaitFinished(onSecond);

            step(first, NEW, "").restart();
            awaitBoth(onFirst.withToken(newToken), onSecond);
            assertThat(Vault.pins(onFirst.withToken(newToken))).containsExactly("one", "two", "three");
            onFirst.get("/api/me").expect(401);
        }
    }

    /** As the manual has it computed. */
    private static String nameUnder(String secret) {
        return HexFormat.of().formatHex(Digests.hmac(secret.getBytes(UTF_8), "plinth cluster\nhazelcast"));
    }

    private static void awaitBoth(Client... admins) {
        for (Client admin : admins) {
            Eventually.passes(
                    () -> assertThat(admin.get("/api/admin/nodes").at("/items")).hasSize(2));
        }
    }

    private static TestServer step(TestServer node, String current, String previous) {
        return Vault.keyed(node, current, previous).with("JWT_SECRET", current).with("JWT_SECRET_PREVIOUS", previous);
    }

    private TestServer node(int number, String services) {
        return Vault.server(OLD)
                .with("UPKEEP_INTERVAL", "1s")
                .with("SERVICES", services)
                .with("DATABASE_URL", database)
                .with("REDIS_URL", redis.url())
                .with(
                        "CLUSTER_MEMBERS",
                        ports.stream().map(port -> "127.0.0.1:" + port).collect(joining(",")))
                .with("CLUSTER_PORT", ports.get(number).toString());
    }
}
