package dev.plinth.e2e.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** Builds the example as the manual says to, and runs it. */
class ExtensionTest {
    private static final Path EXAMPLE = Path.of("../../examples/extension");

    @Test
    void theExampleHearsChangesAndAnswersClientsAndScripts() throws IOException {
        try (TestServer server = TestServer.create()
                .with("EXTENSIONS_DIR", build(EXAMPLE, "WordCount").toString())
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
    void aJarsVerticleReadsRecordsAndAnswersScriptsOnTheBus() throws IOException {
        try (TestServer server = TestServer.create()
                .with(
                        "EXTENSIONS_DIR",
                        build(Path.of("../../examples/verticle"), "Headlines").toString())
                .withSchemaFile("snapshot.json", Files.readString(EXAMPLE.resolve("snapshot.json")))
                .start()) {
            for (String body : List.of("First\nand more", "Second\nand more", "Third")) {
                server.admin()
                        .post("/api/articles", Map.of("body", body, "published", !body.equals("Third")))
                        .ok();
            }

            Workshop shop = new Workshop(server);
            assertThat(shop.run("return ctx.bus.call('headlines.newest', 5)").text())
                    .isEqualTo("[\"Second\",\"First\"]");
            shop.run("return ctx.bus.call('headlines.newest', 'all')").expectError(400, "SCRIPT_REFUSED", "1 to 20");
        }
    }

    @Test
    void aVerticleThatFailsStopsTheStartAndItsExtensionIsNamed() throws IOException {
        Path example = Scratch.folder();
        Scratch.write(Files.createDirectories(example.resolve("src/example")).resolve("Broken.java"), """
                package example;
                public class Broken implements dev.plinth.functions.api.Extension {
                    public String name() { return "broken"; }
                    public void start(dev.plinth.functions.api.Registry registry) {
                        registry.eventBus().localConsumer("broken.unused");
                        registry.deploy(
                                () -> context -> io.vertx.core.Future.failedFuture("No licence."),
                                new io.vertx.core.DeploymentOptions());
                    }
                }""");
        Scratch.write(
                Files.createDirectories(example.resolve("resources/META-INF/services"))
                        .resolve("dev.plinth.functions.api.Extension"),
                "example.Broken");

        try (TestServer server = TestServer.create()
                .with("EXTENSIONS_DIR", build(example, "Broken").toString())) {
            assertThatThrownBy(server::start).hasMessageContainingAll("The extension broken failed", "No licence.");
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

    private static Path build(Path example, String source) {
        String classes = Scratch.folder().toString();
        Path extensions = Scratch.folder();
        run(
                "javac",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                classes,
                example.resolve("src/example/" + source + ".java").toString());
        run(
                "jar",
                "cf",
                extensions.resolve(source + ".jar").toString(),
                "-C",
                classes,
                ".",
                "-C",
                example.resolve("resources").toString(),
                ".");
        return extensions;
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
