package dev.plinth.e2e.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

/** How the gateway serves the console, and the browser tests in {@code console/test}. */
class ConsoleTest {
    private static final Pattern ASSET = Pattern.compile("/assets/[^\"]+");

    private final Client visitor = TestServer.shared().anonymous();

    @Test
    void worksInABrowser() throws Exception {
        assumeBuilt();
        Path browser = browser();
        NodeProject console = NodeProject.installed("console");
        try (TestServer server = TestServer.create()
                .withoutAdmin()
                .with("ENCRYPTION_KEY", "a key for the tests of the console")
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("REALTIME_MAX_DELIVERIES", "1")
                .start()) {
            String report = console.run(
                    Map.of("PLINTH_URL", server.url().toString(), "CHROMIUM", browser.toString()), "npm", "test");

            assertThat(report).contains("installs", "never renders text as HTML", "opens every page");
        }
    }

    @Test
    void thePageIsNeverStaleAndAllowsNothingInline() {
        for (String path : List.of("/", "/installer")) {
            Response page = visitor.get(path).expect(200);

            assertThat(page.header("cache-control")).contains("no-cache");
            assertThat(page.header("content-security-policy").orElseThrow())
                    .contains("default-src 'none'", "frame-ancestors 'none'")
                    .doesNotContain("unsafe");
            assertThat(page.text()).contains(isBuilt() ? "<title>Plinth</title>" : "it has no admin console");
        }
    }

    @Test
    void itsFilesAreKeptForGoodAndCompressedOnRequest() throws IOException {
        assumeBuilt();
        List<String> assets = ASSET.matcher(visitor.get("/").text())
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(assets).isNotEmpty();

        for (String asset : assets) {
            Response plain = visitor.withHeader("Accept-Encoding", "gzip;q=0, br")
                    .get(asset)
                    .expect(200);
            Response packed = visitor.withHeader("Accept-Encoding", "br, gzip").get(asset);

            assertThat(plain.header("cache-control").orElseThrow()).contains("immutable");
            assertThat(plain.header("content-encoding")).isEmpty();
            assertThat(packed.header("content-encoding")).contains("gzip");
            assertThat(new GZIPInputStream(new ByteArrayInputStream(packed.bytes())))
                    .hasBinaryContent(plain.bytes());
        }
    }

    @Test
    void nothingElseOfTheClassPathIsServed() {
        for (String name : List.of("missing.js", "..%2F..%2Faccount%2Fpage.js", "..%2Findex.html")) {
            visitor.get("/assets/" + name).expectError(404, "NOT_FOUND");
            visitor.withHeader("Accept-Encoding", "gzip").get("/assets/" + name).expectError(404, "NOT_FOUND");
        }
    }

    private static boolean isBuilt() {
        return ConsoleTest.class.getResource("/console/index.html") != null;
    }

    private static void assumeBuilt() {
        assumeTrue(isBuilt(), "The console was not built");
    }

    /** Maven prints no reason for a skipped test, so this does. */
    private static Path browser() {
        return Optional.ofNullable(System.getenv("CHROMIUM"))
                .map(Path::of)
                .or(() -> NodeProject.onPath("chromium"))
                .orElseGet(() -> {
                    String reason = "Skipping the console's browser tests: chromium is not on the PATH,"
                            + " and CHROMIUM names no other.";
                    System.out.println(reason);
                    return Assumptions.abort(reason);
                });
    }
}
