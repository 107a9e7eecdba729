package dev.plinth.e2e.scripts;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The example of a separate program, run as the manual says, with none of Plinth's classes. */
class BusProgramTest {
    private static final String SECRET = "the secret of this cluster, of 32 bytes or more";
    private static final Pattern LIBRARY =
            Pattern.compile(".*/(vertx-core|vertx-hazelcast|hazelcast|netty|jackson-core)-[^/]*\\.jar");

    private final Path issued = Scratch.folder().resolve("issued");

    @Test
    void itJoinsQueriesFollowsChangesAndAnswersScripts() throws IOException {
        String port = Integer.toString(Scratch.freePort());
        try (TestServer server = TestServer.create()
                .with("CLUSTER_MEMBERS", "127.0.0.1:" + port)
                .with("CLUSTER_PORT", port)
                .with("JWT_SECRET", SECRET)
                .withSchemaFile("snapshot.json", Files.readString(Path.of("../../examples/extension/snapshot.json")))
                .start()) {
            Client admin = server.admin();
            admin.post("/api/articles", Map.of("body", "a draft")).ok();
            admin.post("/api/articles", Map.of("body", "out", "published", true))
                    .ok();
            String drafts = new Workshop(server).route("return ctx.bus.call('drafts.ids')");
            cli().run("certificate", issued).expectSuccess();

            try (PlinthProcess program = start(port)) {
                Eventually.holdsAtLength(
                        "it follows",
                        () -> !program.handle().isAlive() || program.output().contains("Following"));
                assertThat(program.output()).contains("from the drafts [1]");
                admin.post("/api/articles", Map.of("body", "another draft")).ok();
                admin.patch("/api/articles/1", Map.of("published", true)).ok();

                Eventually.passes(
                        () -> assertThat(admin.post(drafts, "{}").text()).isEqualTo("[3]"));
                assertThat(admin.get("/api/admin/nodes").at("/items")).hasSize(1);
            }
            Eventually.passes(() -> admin.post(drafts, "{}").expectError(503, "UNAVAILABLE", "drafts.ids"));
        }
    }

    @Test
    void theCertificateIsPrivateExpiresAndOverwritesNothing() throws Exception {
        assertThat(cli().run("certificate", issued, "--days", 2).expectSuccess().out())
                .contains("an admin's rights");

        assertThat(Files.getPosixFilePermissions(issued)).isEqualTo(PosixFilePermissions.fromString("rwx------"));
        try (InputStream pem = Files.newInputStream(issued.resolve("cert.pem"))) {
            X509Certificate certificate =
                    (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(pem);
            assertThat(certificate.getBasicConstraints())
                    .as("it can sign no other")
                    .isEqualTo(-1);
            assertThat(certificate.getNotAfter().toInstant())
                    .isBetween(
                            Instant.now().plus(Duration.ofDays(1)),
                            Instant.now().plus(Duration.ofDays(2)));
        }
        cli().run("certificate", issued).expectFailure("exists already");
    }

    @Test
    void noCertificateIsIssuedThatTheClusterWouldNotTake() {
        Path theirs = Scratch.folder().resolve("theirs");
        cli().run("certificate", theirs).expectSuccess();

        new Cli().run("certificate", issued).expectFailure("JWT_SECRET must be set");
        cli().withVariable("CLUSTER_TLS_CERT", theirs + "/cert.pem")
                .withVariable("CLUSTER_TLS_KEY", theirs + "/key.pem")
                .withVariable("CLUSTER_TLS_CA", theirs + "/ca.pem")
                .run("certificate", issued)
                .expectFailure("CLUSTER_TLS_CA");
        assertThat(issued).doesNotExist();
    }

    private static Cli cli() {
        return new Cli().withVariable("JWT_SECRET", SECRET);
    }

    private PlinthProcess start(String memberPort) {
        String libraries = Stream.of(PlinthProcess.CLASS_PATH.split(File.pathSeparator, -1))
                .filter(LIBRARY.asMatchPredicate())
                .collect(joining(File.pathSeparator));
        List<String> command = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                libraries,
                Path.of("../../examples/bus-program/Drafts.java")
                        .toAbsolutePath()
                        .toString(),
                issued.toString(),
                "127.0.0.1:" + memberPort,
                Integer.toString(Scratch.freePort()));
        return new PlinthProcess(command, Scratch.folder(), Map.of());
    }
}
