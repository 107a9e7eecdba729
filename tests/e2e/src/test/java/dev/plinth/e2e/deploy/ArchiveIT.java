package dev.plinth.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The archive that the build has just made, unpacked outside the checkout. */
class ArchiveIT {
    private static final List<String> AS_NOBODY =
            List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");
    private static final Path FOLDER = Scratch.folder();

    @BeforeAll
    static void unpack() throws Exception {
        Process tar = new ProcessBuilder("tar", "-xzf", "../../launcher/target/plinth.tar.gz", "-C", FOLDER.toString())
                .inheritIO()
                .start();
        assertThat(tar.waitFor()).isZero();
    }

    @Test
    void servesTheExample() throws IOException {
        serve(List.of());
    }

    @Test
    void servesTheExampleAsAnOrdinaryUser() throws IOException {
        assumeTrue(new UnixSystem().getUid() == 0, "Without root, the other test shows this");
        serve(AS_NOBODY);
    }

    private static void serve(List<String> wrapper) throws IOException {
        Path home = Files.setPosixFilePermissions(Scratch.folder(), PosixFilePermissions.fromString("rwxrwxrwx"));
        List<String> command = new ArrayList<>(wrapper);
        command.addAll(List.of(
                FOLDER + "/plinth/bin/plinth",
                "serve",
                "--port=0",
                "--schema-dir=" + FOLDER + "/plinth/examples/recipes"));
        Map<String, String> environment = Map.of(
                "HOME",
                home.toString(),
                "XDG_CACHE_HOME",
                home + "/cache",
                "JAVA_HOME",
                System.getProperty("java.home"),
                "PLINTH_JAVA_OPTIONS",
                "-XX:TieredStopAtLevel=1",
                "ADMIN_EMAIL",
                TestServer.ADMIN_EMAIL,
                "ADMIN_PASSWORD",
                TestServer.PASSWORD);

        try (PlinthProcess plinth = new PlinthProcess(command, home, environment)) {
            URI server = plinth.awaitReady().orElseThrow();
            assertThat(Client.at(server).get("/api/cuisines").ok().findValuesAsText("name"))
                    .contains("Indian");
            Tour.take(server);
        }
    }
}
