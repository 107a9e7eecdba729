package dev.plinth.launcher.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.internal.cluster.impl.ClusterTopologyChangedException;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Network;
import dev.plinth.core.bus.Node;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.harness.Eventually;
import dev.plinth.launcher.harness.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the two ports of a real member let in. */
class ClusterPortsTest {
    private static final Endpoint<String, String> ECHO = Endpoint.of("test.echo", String.class, String.class);
    private static final AtomicBoolean DESERIALISED = new AtomicBoolean();

    private static final byte NAMED_CODEC = -1;
    private static final byte PING_CODEC = 1;
    private static final byte STRING_CODEC = 9;
    private static final byte SERIALIZABLE_CODEC = 17;

    private final List<String> heard = new CopyOnWriteArrayList<>();
    private final List<Vertx> started = new ArrayList<>();
    private final String firstPort = Integer.toString(Scratch.freePort());

    private static final class Canary implements Serializable {
        private static final long serialVersionUID = 1L;

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            DESERIALISED.set(true);
        }
    }

    @AfterEach
    void stop() {
        started.reversed().forEach(vertx -> vertx.close().await());
    }

    @Test
    void hazelcastTalksOnlyToTheListedMembersAndBuildsNoForeignObject() {
        Config hazelcast = HazelcastSetup.of(settings(firstPort, Map.of()));

        JoinConfig join = hazelcast.getAdvancedNetworkConfig().getJoin();
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
        assertThat(join.getTcpIpConfig().getMembers()).containsExactly("127.0.0.1:" + firstPort);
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

    @Test
    void plainVertxMessagesToTheBusPortReachNothing() throws IOException {
        int busPort = Scratch.freePort();
        Bus bus = member(firstPort, Map.of("CLUSTER_BUS_PORT", Integer.toString(busPort)));
        ByteArrayOutputStream canary = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(canary)) {
            out.writeObject(new Canary());
        }

        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), busPort)) {
            for (String address : List.of(ECHO.address(), bus.nodes().self().id())) {
                socket.getOutputStream().write(message(NAMED_CODEC, address, "\"x\"".getBytes(UTF_8)));
                socket.getOutputStream().write(message(STRING_CODEC, address, "x".getBytes(UTF_8)));
                socket.getOutputStream().write(message(SERIALIZABLE_CODEC, address, canary.toByteArray()));
            }
            socket.getOutputStream().write(message(PING_CODEC, "ping", new byte[0]));
            assertThat(socket.getInputStream().read())
                    .as("the pong, which shows that all were well formed")
                    .isEqualTo(1);
        }

        bus.call(ECHO, "own").await();
        assertThat(heard).containsExactly("own");
        assertThat(DESERIALISED).isFalse();
    }

    @Test
    void withTlsTheSecretIsNotEnough() throws IOException {
        Path ours = authority();
        Path theirs = authority();
        Bus first = member(firstPort, certified(ours, ours));
        Bus second = member(Integer.toString(Scratch.freePort()), certified(ours, ours));
        Eventually.passes(() -> assertThat(
                        second.call(ECHO.on(first.nodes().self().id()), "x")
                                .otherwise("")
                                .await())
                .isEqualTo("x"));

        Bus outsider = member(Integer.toString(Scratch.freePort()), certified(theirs, ours));

        assertThat(outsider.nodes().live()).hasSize(1);
        assertThat(first.nodes().live()).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            JWT_SECRET          | short            | JWT_SECRET
            CLUSTER_DNS         | nodes.test       | not both
            CLUSTER_DNS         | nodes.test:5701  | no port
            CLUSTER_TIMEOUT     | 1s               | CLUSTER_TIMEOUT
            CLUSTER_PUBLIC_HOST | 0.0.0.0          | CLUSTER_PUBLIC_HOST
            CLUSTER_TLS_KEY     | key.pem          | needs all of
            CLUSTER_TLS_CERT    | absent.pem       | no such file
            CLUSTER_TLS_CERT    | pom.xml          | holds none
            """)
    void aBadSettingIsExplained(String name, String value, String explanation) {
        assertThatThrownBy(() -> settings(firstPort, Map.of(name, value)))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(explanation);
    }

    private ClusterSettings settings(String port, Map<String, String> more) {
        Map<String, String> all = new HashMap<>(Map.of(
                "CLUSTER_MEMBERS", "127.0.0.1:" + firstPort, "CLUSTER_PORT", port, "JWT_SECRET", FaultyWires.SECRET));
        all.putAll(more);
        return ClusterSettings.from(new Settings(all)).orElseThrow();
    }

    /** Returns once those that Hazelcast lists have answered, or have had their time. */
    private Bus member(String port, Map<String, String> more) {
        ClusterSettings settings = settings(port, more);
        ClusteredVertx member = 
                ClusteredVertx.start(io.vertx.core.Vertx.builder(), new VertxOptions().setEventLoopPoolSize(1), settings);
        started.add(member.vertx());
        Bus bus = new Bus(
                member.vertx(), new Node(member.nodeId(), port, port, List.of(), "1", Instant.now(), Node.Phase.READY));
        bus.serve(ECHO, text -> Future.succeededFuture(text).onSuccess(heard::add))
                .await();
        bus.join(member, settings.secret(), settings.patience())
                .compose(Network::acquainted)
                .await();
        return bus;
    }

    /** As the clustered event bus frames them, asking for a reply. */
    private static byte[] message(byte codec, String address, byte[] body) {
        Buffer content = Buffer.buffer().appendByte((byte) 2).appendByte(codec);
        Consumer<String> text = value -> content.appendInt(value.length()).appendString(value);
        if (codec == NAMED_CODEC) {
            text.accept("plinth-local");
        }
        content.appendByte((byte) 0);
        List.of(address, "reply", "stranger").forEach(text);
        content.appendInt(Integer.BYTES).appendInt(body.length).appendBytes(body);
        return Buffer.buffer().appendInt(content.length()).appendBuffer(content).getBytes();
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
