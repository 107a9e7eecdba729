package dev.plinth.launcher.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.launcher.harness.Client;
import dev.plinth.launcher.harness.Eventually;
import dev.plinth.launcher.harness.Scratch;
import dev.plinth.launcher.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** Builds the example as the manual says to, and runs it. */
class ExtensionTest {
    private static final Path EXAMPLE = Path.of("../examples/extension");

    @Test
    void theExampleHearsChangesAndAnswersClientsAndScripts() throws IOException {
        try (TestServer server = TestServer.create()
                .with("EXTENSIONS_DIR", buildExample().toString())
                .withSchemaFile("snapshot.json", Files.readString(EXAMPLE.resolve("snapshot.json")))
                .start()) {
            Client admin = server.admin();
            admin.post("/api/articles", Map.of("body", "word ".repeat(201), "published", true))
                    .ok();
            admin.post("/api/articles", Map.of("body", "a draft")).ok();
            Eventually.passes(() -> assertThat(
                            admin.get("/api/articles", "sort", "id").ok().findValuesAsText("words"))
                    .containsExactly("201", "2"));

            Client reader = server.newUser().client();
            assertThat(reader.get("/api/extensions/words/reading-time/1").text())
                    .isEqualTo("{\"minutes\":2}");
            reader.get("/api/extensions/words/reading-time/2").expectError(404, "NOT_FOUND");
            reader.get("/api/extensions/words/other").expectError(404, "NOT_FOUND", "No extension");
            server.anonymous().get("/api/extensions/words/reading-time/1").expect(401);

            Workshop shop = new Workshop(server);
            assertThat(shop.run("return ctx.bus.call('words.count', 'one two')").text())
                    .isEqualTo("2");
            shop.run("return ctx.bus.call('words.count', 1)").expectError(400, "SCRIPT_REFUSED", "Only text");
            shop.run("return ctx.bus.call('words.none')").expectError(503, "UNAVAILABLE", "words.none");
        }
    }

    @Test
    void aDamagedJarStopsTheStartAndIsNamed() throws IOException {
        Path folder = Scratch.folder();
        Files.writeString(folder.resolve("damaged.jar"), "not a jar");

        try (TestServer server = TestServer.create().with("EXTENSIONS_DIR", folder.toString())) {
            assertThatThrownBy(server::start).hasMessageContaining("damaged.jar");
        }
    }

    private static Path buildExample() {
        String classes = Scratch.folder().toString();
        Path extensions = Scratch.folder();
        run(
                "javac",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                classes,
                EXAMPLE.resolve("src/example/WordCount.java").toString());
        run(
                "jar",
                "cf",
                extensions.resolve("words.jar").toString(),
                "-C",
                classes,
                ".",
                "-C",
                EXAMPLE.resolve("resources").toString(),
                ".");
        return extensions;
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
