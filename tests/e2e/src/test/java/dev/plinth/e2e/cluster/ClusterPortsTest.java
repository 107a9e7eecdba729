package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.internal.cluster.impl.ClusterTopologyChangedException;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.cluster.TestCluster.Member;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.cluster.HazelcastSetup;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.http.ClientAuth;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the two ports of a real member let in. */
class ClusterPortsTest {
    private static final Endpoint<String, String> ECHO = Endpoint.of("test.echo", String.class, String.class);
    private static final AtomicBoolean DESERIALISED = new AtomicBoolean();

    private static final Topic<String> HINT = new Topic<>("test.hint", String.class);
    private static final String OTHER_SECRET = "another secret, which also has 32 bytes or more";

    private final List<String> heard = new CopyOnWriteArrayList<>();
    private final TestCluster cluster = new TestCluster(Duration.ofSeconds(10));

    private static final class Canary implements Serializable {
        private static final long serialVersionUID = 1L;

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            DESERIALISED.set(true);
        }
    }

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void hazelcastTalksOnlyToTheListedMembersAndBuildsNoForeignObject() {
        ClusterSettings settings = cluster.settings(Map.of());
        Config hazelcast = HazelcastSetup.of(settings);

        JoinConfig join = hazelcast.getAdvancedNetworkConfig().getJoin();
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
        assertThat(join.getTcpIpConfig().getMembers()).containsExactly(settings.publicAddress());
        assertThat(hazelcast.getAdvancedNetworkConfig().getEndpointConfigs())
                .containsOnlyKeys(EndpointQualifier.MEMBER);
        assertThat(hazelcast.getProperties())
                .containsEntry("hazelcast.phone.home.enabled", "false")
                .containsEntry("hazelcast.socket.bind.any", "false")
                .containsEntry("hazelcast.local.localAddress", "127.0.0.1");
        SerializationService objects = new DefaultSerializationServiceBuilder()
                .setConfig(hazelcast.getSerializationConfig())
                .build();
        assertThatThrownBy(() -> objects.toObject(objects.toData(new Canary()))).hasMessageContaining("not allowed");
        assertThat(objects.<Throwable>toObject(objects.toData(new ClusterTopologyChangedException("Try again."))))
                .hasMessage("Try again.");
    }

    /** It knows the cluster's name, which travels in the clear, and so joins Hazelcast and writes to the registry. */
    @ParameterizedTest
    @ValueSource(strings = {"no TLS", "another authority"})
    void aProgramWithoutTheCertificateCanNeitherCallNorBeCalled(String kind) {
        Member first = cluster.add("first");
        Member second = cluster.add("second");
        first.serve(ECHO, this::echo);
        first.bus().listen(HINT, heard::add).await();
        EventBusOptions options = new EventBusOptions().setHost("127.0.0.1");
        if (!kind.equals("no TLS")) {
            cluster.settings(Map.of("JWT_SECRET", OTHER_SECRET)).tls().applyTo(options);
            options.setTrustAll(true).setClientAuth(ClientAuth.NONE);
        }
        HazelcastClusterManager manager = new HazelcastClusterManager(HazelcastSetup.of(cluster.settings(Map.of())));
        Vertx stranger = Vertx.builder()
                .with(new VertxOptions().setEventBusOptions(options))
                .withClusterManager(manager)
                .buildClustered()
                .await();
        try {
            List<Object> leaked = new CopyOnWriteArrayList<>();
            Endpoint<Nothing, Nothing> open = Endpoint.of("extensions.open", Nothing.class, Nothing.class);
            for (String address : List.of(ECHO.address(), HINT.address(), open.address(), "nodes.inbox")) {
                for (String suffix : List.of("", "@" + manager.getNodeId())) {
                    stranger.eventBus()
                            .consumer(address + suffix, leaked::add)
                            .completion()
                            .await();
                }
            }
            assertThat(manager.getNodes()).hasSize(3);

            Buffer forged = Buffer.buffer("\"forged\"");
            stranger.eventBus().publish(HINT.address(), forged);
            assertThatThrownBy(() -> stranger.eventBus()
                            .request(
                                    ECHO.address() + "@" + first.id(),
                                    forged,
                                    new DeliveryOptions().setSendTimeout(1_000))
                            .await())
                    .isInstanceOf(ReplyException.class);
            RemoteCallsTest.assertRefused(
                    second.bus().callPlain(open.waiting(Duration.ofSeconds(1)), Nothing.NOTHING),
                    ErrorCode.TIMEOUT,
                    "did not answer");
            second.bus().publish(HINT, "hint");
            for (int call = 0; call < 4; call++) {
                second.bus().call(ECHO, "a password").await();
            }

            assertThat(heard).containsOnly("hint", "a password");
            assertThat(leaked).allMatch(own -> ((Message<?>) own).body().equals(forged));
            assertThat(first.port().traffic()).isNotEmpty().doesNotContain("password");
            second.awaitSeeing("first", "second");
        } finally {
            stranger.close().await();
        }
    }

    @Test
    void noJavaObjectIsReadEvenFromAMemberWithTheCertificate() {
        Member first = cluster.add("first");
        first.serve(ECHO, this::echo);
        EventBus events = cluster.add("second").bus().vertx().eventBus().serializableChecker(_ -> true);

        assertThatThrownBy(() -> events.request(ECHO.address(), new Canary()).await())
                .isInstanceOfSatisfying(
                        ReplyException.class,
                        refusal -> assertThat(refusal.failureType()).isEqualTo(ReplyFailure.RECIPIENT_FAILURE));
        assertThat(heard).isEmpty();
        assertThat(DESERIALISED).isFalse();
    }

    @Test
    void withTheOperatorsAuthorityTheSecretIsNotEnough() throws IOException {
        Path ours = authority();
        Path theirs = authority();
        Member first = cluster.add("first", certified(ours, ours));
        cluster.add("second", certified(ours, ours)).awaitSeeing("first", "second");

        cluster.add("outsider", certified(theirs, ours)).awaitSeeing("outsider");
        cluster.add("with the secret", Map.of()).awaitSeeing("with the secret");
        first.awaitSeeing("first", "second");
    }

    @ParameterizedTest
    @CsvSource({"old,,old,new", "old,new,new,old", "new,old,new,"})
    void membersTalkThroughEveryStepOfARotation(String one, String onePrevious, String two, String twoPrevious) {
        Member first = cluster.add("first", secrets(one, onePrevious));

        cluster.add("second", secrets(two, twoPrevious)).awaitSeeing("first", "second");
        first.awaitSeeing("first", "second");
    }

    @Test
    void theClusterSecretTakesThePlaceOfTheJwtSecret() {
        Member first = cluster.add("first", Map.of("CLUSTER_SECRET", OTHER_SECRET));
        cluster.add("second", Map.of("CLUSTER_SECRET", OTHER_SECRET, "JWT_SECRET", ""));

        cluster.add("third", Map.of()).awaitSeeing("third");
        first.awaitSeeing("first", "second");
    }

    /** Such a node is a lite member with this attribute. */
    @Test
    void aNodeOfTheFirstReleaseIsRefusedWithTheUpgradeStep() {
        Member first = cluster.add("first");
        Config old = HazelcastSetup.of(cluster.settings(Map.of())).setLiteMember(true);
        old.getMemberAttributeConfig().setAttribute("plinth.node", "id@127.0.0.1:1");

        CapturedLog.during(() -> {
            HazelcastInstance joined = Hazelcast.newHazelcastInstance(old);
            try {
                Eventually.passes(() -> assertThat(CapturedLog.soFar()).contains("Refused a node", "Stop all nodes"));
                assertThatThrownBy(() -> cluster.add("second"))
                        .isInstanceOf(StartupException.class)
                        .hasMessageContainingAll("runs an earlier Plinth", "Stop all nodes");
                first.awaitSeeing("first");
            } finally {
                joined.shutdown();
            }
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            JWT_SECRET          | short            | JWT_SECRET
            CLUSTER_SECRET      | short            | CLUSTER_SECRET must
            CLUSTER_SECRET_PREVIOUS | alone        | without CLUSTER_SECRET
            CLUSTER_DNS         | nodes.test       | not both
            CLUSTER_DNS         | nodes.test:5701  | no port
            CLUSTER_TIMEOUT     | 1s               | CLUSTER_TIMEOUT
            CLUSTER_PUBLIC_HOST | 0.0.0.0          | CLUSTER_PUBLIC_HOST
            CLUSTER_TLS_KEY     | key.pem          | needs all of
            CLUSTER_TLS_CERT    | absent.pem       | no such file
            CLUSTER_TLS_CERT    | pom.xml          | holds none
            """)
    void aBadSettingIsExplained(String name, String value, String explanation) {
        assertThatThrownBy(() -> cluster.settings(Map.of(name, value)))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(explanation);
    }

    private Future<String> echo(String text) {
        heard.add(text);
        return Future.succeededFuture(text);
    }

    private static Map<String, String> secrets(String current, String previous) {
        return Map.of(
                "CLUSTER_SECRET",
                current.repeat(11),
                "CLUSTER_SECRET_PREVIOUS",
                previous == null ? "" : previous.repeat(11));
    }

    private static Path authority() throws IOException {
        return certificate("-subj", "/CN=" + Scratch.name("authority"));
    }

    private static Map<String, String> certified(Path by, Path trusting) throws IOException {
        Path own = certificate("-subj", "/CN=node", "-CA", by + "/cert.pem", "-CAkey", by + "/key.pem");
        return Map.of(
                "CLUSTER_TLS_CERT",
                own + "/cert.pem",
                "CLUSTER_TLS_KEY",
                own + "/key.pem",
                "CLUSTER_TLS_CA",
                trusting + "/cert.pem");
    }

    private static Path certificate(String... options) throws IOException {
        Path folder = Scratch.folder();
        String request =
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout key.pem -out cert.pem ";
        Process openssl = new ProcessBuilder((request + String.join(" ", options)).split(" ", -1))
                .directory(folder.toFile())
                .start();
        assertThat(openssl.onExit().join().exitValue()).isZero();
        return folder;
    }
}
