package dev.plinth.e2e.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.store.embedded.redis.RedisProgram;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.LoopbackCertificate;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.junit5.VertxExtension;
import io.vertx.redis.client.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The servers that {@code REDIS_URL} may name, besides a plain one. */
@ExtendWith(VertxExtension.class)
class RedisServersTest {
    private Vertx vertx;
    private Process cluster;

    @BeforeEach
    void start(Vertx vertx) {
        this.vertx = vertx;
    }

    @AfterEach
    void stop() {
        if (cluster != null) {
            cluster.destroyForcibly().onExit().join();
        }
    }

    @Test
    void aClusterIsNamedOnceWhenItComesUpLaterAndRefusedAtTheStart() {
        int port = Scratch.freePort();
        try (TestServer server = TestServer.create()
                .with("REDIS_URL", "redis://127.0.0.1:" + port)
                .withSchemaFile("snapshot.json", "{\"notes\": {\"columns\": [{\"name\": \"n\", \"type\": \"int\"}]}}")
                .start()) {
            String log = CapturedLog.during(() -> {
                startCluster(port);
                Eventually.passes(() -> assertThat(CapturedLog.soFar()).contains("is a Redis Cluster"));
                try (Socket socket =
                        Socket.realtime(server, "default", server.adminUser().token())) {
                    socket.subscribe("notes");
                    for (int id = 1; id <= 3; id++) {
                        server.admin().post("/api/notes", Map.of("n", id)).ok();
                        assertThat(socket.events(1)).containsExactly("create " + id);
                    }
                }
            });

            assertThat(log).containsOnlyOnce("consumer groups wait").doesNotContain("CROSSSLOT");
            assertThatThrownBy(server::restart)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContaining("REDIS_URL is a Redis Cluster");
        }
    }

    /** The embedded program has no TLS, so a tunnel stands before it. */
    @Test
    void aPrivateAuthorityIsTrustedWhenItIsGivenAndOnlyForItsHost() {
        String authority = LoopbackCertificate.shared().certificate().toString();
        try (EmbeddedRedis redis = EmbeddedRedis.start(Scratch.folder())) {
            URI plain = URI.create(redis.url());
            String url = "rediss://" + plain.getUserInfo() + "@127.0.0.1:" + tunnelTo(plain.getPort());

            assertThat(ping(url, authority)).isEqualTo("PONG");
            assertThatThrownBy(() -> ping(url, "")).isInstanceOf(PlinthException.class);
            assertThat(CapturedLog.during(() -> assertThatThrownBy(
                                    () -> ping(url.replace("127.0.0.1", "localhost"), authority))
                            .isInstanceOf(PlinthException.class)))
                    .contains("No name matching localhost");
            assertThatThrownBy(() -> ping(redis.url(), authority)).hasMessageContaining("rediss://");
            assertThatThrownBy(() ->
                            ping(url, Scratch.file("ca.pem", "no certificate").toString()))
                    .hasMessageContaining("REDIS_CA_FILE must be");
        }
    }

    private String ping(String url, String authority) {
        try (RedisLink link =
                new RedisLink(vertx, new Settings(Map.of("REDIS_URL", url, "REDIS_CA_FILE", authority)), 1)) {
            return link.call(Command.PING, List.of()).toString();
        }
    }

    private int tunnelTo(int port) {
        LoopbackCertificate own = LoopbackCertificate.shared();
        NetClient client = vertx.createNetClient();
        return vertx.createNetServer(new NetServerOptions()
                        .setSsl(true)
                        .setKeyCertOptions(new PemKeyCertOptions()
                                .setCertPath(own.certificate().toString())
                                .setKeyPath(own.key().toString())))
                .connectHandler(caller -> {
                    caller.pause();
                    client.connect(port, "127.0.0.1").onSuccess(redis -> {
                        redis.pipeTo(caller);
                        caller.pipeTo(redis);
                    });
                })
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    /** Its own bus takes the port 10,000 above, which must exist. */
    private void startCluster(int port) {
        Path folder = Scratch.folder();
        try {
            cluster = new ProcessBuilder(
                            RedisProgram.in(folder).toString(),
                            "--bind",
                            "127.0.0.1",
                            "--port",
                            Integer.toString(port),
                            "--cluster-enabled",
                            "yes",
                            "--save",
                            "")
                    .directory(folder.toFile())
                    .redirectOutput(folder.resolve("redis.log").toFile())
                    .start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
