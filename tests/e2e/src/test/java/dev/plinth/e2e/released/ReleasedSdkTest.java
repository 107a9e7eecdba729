package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a release's TypeScript SDK, with its own tests, against the current server. */
class ReleasedSdkTest {
    private static final String SECRET = "lets the tests sign tokens that are about to lapse";

    @ParameterizedTest
    @MethodSource("dev.plinth.e2e.released.Release#all")
    void itsTestsPass(Release release) throws Exception {
        Path sources = Release.unpack(release.file("sdk.tar.gz"), Scratch.folder());
        NodeProject sdk = NodeProject.installed("sdk/typescript").lendPackagesTo(sources);
        try (TestServer server = TestServer.create()
                .with("JWT_SECRET", SECRET)
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("REALTIME_MAX_DELIVERIES", "3")
                .with("REALTIME_ACK_TIMEOUT", "10m")
                .start()) {
            Map<String, String> variables = Map.of(
                    "PLINTH_URL",
                    server.url().toString(),
                    "PLINTH_EMAIL",
                    TestServer.ADMIN_EMAIL,
                    "PLINTH_PASSWORD",
                    TestServer.PASSWORD,
                    "JWT_SECRET",
                    SECRET);

            assertThat(sdk.run(variables, "npm", "test")).contains("any text stays a value", "fail 0");
        }
    }
}
