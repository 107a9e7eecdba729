package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusedStartTest {
    @Test
    void aSecondServerOnTheSameFolderIsToldSoInOneLine() {
        TestServer first = TestServer.shared();
        String folder = first.dataDirectory().toString();

        // One in this JVM goes first: its refusal must not release the lock.
        assertRefused(TestServer.create().with("DATA_DIR", folder), "Another Plinth server");
        PlinthProcess second =
                PlinthProcess.start(Scratch.folder(), Map.of(), "serve", "--port=0", "--data-dir", folder);

        assertThat(second.awaitExit()).isEqualTo(1);
        assertThat(second.output().lines()).singleElement().asString().contains("Another Plinth server", folder);
        first.anonymous().get("/ready").expect(200);
    }

    @Test
    void aTakenPortIsNamedBeforeAnythingIsCreated() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String port = Integer.toString(taken.getLocalPort());
            TestServer server = TestServer.create().with("SERVER_PORT", port);

            assertRefused(server, port, "SERVER_PORT");
            assertThat(server.dataDirectory()).doesNotExist();
            assertRefused(
                    TestServer.create()
                            .with("CLUSTER_MEMBERS", "127.0.0.1:" + port)
                            .with("JWT_SECRET", "a secret that is long enough for a cluster")
                            .with("CLUSTER_PORT", port),
                    port,
                    "CLUSTER_PORT");
        }
    }

    @Test
    void aFolderOfAnotherFormatIsLeftAlone() {
        Path stamp = Scratch.file("plinth.format", "2\n");

        assertRefused(TestServer.create().with("DATA_DIR", stamp.getParent().toString()), "format 2", "Upgrade Plinth");
        assertThat(stamp).hasContent("2");
    }

    @ParameterizedTest
    @CsvSource({"postgres, sslcert", "postgres, sslkey", "mysql, ssl-cert", "mysql, ssl-key"})
    void halfOfAClientCertificateIsNotPassedOver(String scheme, String parameter) {
        String url = scheme + "://plinth@127.0.0.1:" + TestServer.shared().url().getPort() + "/app?" + parameter
                + "=file.pem";

        assertRefused(TestServer.create().with("DATABASE_URL", url), parameter, "together");
    }

    @Test
    void aFileIsNoDataFolder() {
        assertRefused(
                TestServer.create().with("DATA_DIR", Scratch.file("data", "").toString()), "DATA_DIR");
    }

    @Test
    void someoneElsesPostgresFolderIsLeftAlone() throws IOException {
        TestServer server = TestServer.create().withEmbeddedDatabase();
        Path version = Files.createDirectories(server.dataDirectory().resolve("postgres"))
                .resolve("PG_VERSION");
        Scratch.write(version, "12\n");

        assertRefused(server, "is not a PostgreSQL 17 database");
        assertThat(version).hasContent("12");
    }

    private static void assertRefused(TestServer server, String... reason) {
        try (server) {
            assertThatThrownBy(server::start)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContainingAll(reason);
        }
    }
}
