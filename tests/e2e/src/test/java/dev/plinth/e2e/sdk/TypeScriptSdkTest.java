package dev.plinth.e2e.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs the tests in {@code sdk/typescript}, and then uses the packed client as someone who installs it would. */
class TypeScriptSdkTest {
    private static final Path CHECKOUT = DataSets.checkout();
    private static final String SECRET = "lets the tests sign tokens that are about to lapse";
    private static final List<String> SCHEMAS =
            List.of("examples/recipes", "examples/chat", "sdk/typescript/test/types");

    private static NodeProject sdk;
    private static NodeProject app;
    private static TestServer server;
    private static Map<String, String> variables;

    @BeforeAll
    static void installAndStart() throws Exception {
        sdk = NodeProject.installed("sdk/typescript");
        app = NodeProject.empty();
        sdk.run(Map.of(), "npm", "pack", "--pack-destination", app.folder().toString());
        String archive = "plinth-sdk-"
                + read("sdk/typescript/package.json").path("version").asText() + ".tgz";
        app.run(Map.of(), "npm", "install", "--offline", "--no-audit", "--no-fund", "./" + archive);

        ObjectNode tables = Json.object();
        for (String folder : SCHEMAS) {
            tables.setAll((ObjectNode) read(folder + "/snapshot.json"));
        }
        server = TestServer.create()
                .withSchemaFile("snapshot.json", tables.toString())
                .withSchemaFile(
                        "default-data.json",
                        read("examples/recipes/default-data.json").toString())
                .with("JWT_SECRET", SECRET)
                .with("ENCRYPTION_KEY", SECRET)
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("REALTIME_MAX_DELIVERIES", "3")
                .with("REALTIME_ACK_TIMEOUT", "10m")
                .start();
        variables = Map.of(
                "PLINTH_URL",
                server.url().toString(),
                "PLINTH_EMAIL",
                TestServer.ADMIN_EMAIL,
                "PLINTH_PASSWORD",
                TestServer.PASSWORD,
                "JWT_SECRET",
                SECRET);
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            server.close();
        }
    }

    @Test
    void itsOwnTestsPass() throws Exception {
        assertThat(sdk.run(variables, "npm", "test")).contains("any text stays a value", "fail 0");
    }

    @Test
    void itBringsNoOtherPackage() {
        assertThat(app.folder().resolve("node_modules").toFile().list((_, name) -> !name.startsWith(".")))
                .containsExactly("plinth-sdk");
    }

    @Test
    void theExampleInTheReadmeRuns() throws Exception {
        server.cli()
                .run("import", "recipes", CHECKOUT.resolve("examples/recipes/recipes.csv"))
                .expectSuccess();
        Matcher example =
                Pattern.compile("(?s)```js\n(.*?)```").matcher(Files.readString(CHECKOUT.resolve("README.md")));
        assertThat(example.find()).isTrue();
        Scratch.write(
                app.folder().resolve("readme.mjs"),
                example.group(1).replace("http://127.0.0.1:1105", server.url().toString()));

        assertThat(app.run(Map.of(), "node", "readme.mjs").lines())
                .containsExactly("Mushroom risotto is Italian.", "create: 5 stars");
    }

    @Test
    void twoPeopleChat() throws Exception {
        String script = copyToApp("examples/chat/chat.mjs");
        Path adaSees = app.folder().resolve("ada.log");
        Path bobSees = app.folder().resolve("bob.log");
        Process ada = app.start(variables, adaSees, "node", script, "ada@example.com", "it's a room");
        try (Writer adaTypes = ada.outputWriter(UTF_8)) {
            adaTypes.append("Anyone here?\n").flush();
            Eventually.passes(() -> assertThat(adaSees).content().contains("ada@example.com: Anyone here?"));

            Process bob = app.start(variables, bobSees, "node", script, "bob@example.com", "it's a room");
            try (Writer bobTypes = bob.outputWriter(UTF_8)) {
                bobTypes.append("Just me.\n");
            }
            Eventually.passes(() -> assertThat(adaSees).content().contains("bob@example.com: Just me."));
            Eventually.passes(() -> assertThat(bob.isAlive()).isFalse());
            assertThat(bobSees).content().startsWith("ada@example.com: Anyone here?\nYou are in it's a room.");
        } finally {
            ada.destroy();
        }
    }

    @Test
    void sourceFilesAreFoundByMeaningAndFollowedAsTheyChange() throws Exception {
        String script = copyToApp("examples/code-search/search.mjs");
        Path sources = Scratch.folder();
        Scratch.write(
                sources.resolve("a.py"), "def verify(user, password):\n    return argon2.check(user.hash, password)\n");
        Scratch.write(
                sources.resolve("b.js"),
                "function thumbnail(image, width) {\n  return resize(image, width).toJpeg();\n}\n");
        Path gone = Scratch.write(sources.resolve("c.sql"), "SELECT sum(total) FROM invoices GROUP BY month;\n");

        assertThat(app.run(variables, "node", script, "index", sources.toString()))
                .contains("Added 3 passages");
        assertThat(app.run(variables, "node", script, "find", "shrink a photo")).startsWith("b.js:1 ");

        Files.delete(gone);
        assertThat(app.run(variables, "node", script, "index", sources.toString()))
                .contains("Added 0 passages, and removed 1");
    }

    /** Without the DOM's types, as in a project for Node. */
    @Test
    void generatedTypesCompileAndAreTrueOfTheRecords() throws Exception {
        server.cli().run("types", "-o", app.folder().resolve("tables.mts")).expectSuccess();
        Path tools = sdk.folder().resolve("node_modules");

        app.run(
                Map.of(),
                tools.resolve(".bin/tsc").toString(),
                copyToApp("sdk/typescript/test/types/usage.mts"),
                copyToApp("sdk/typescript/test/types/functions.mts"),
                "--strict",
                "--module",
                "nodenext",
                "--target",
                "es2022",
                "--lib",
                "es2023",
                "--skipLibCheck",
                "--types",
                "node",
                "--typeRoots",
                tools.resolve("@types").toString());

        assertThat(app.run(variables, "node", "usage.mjs")).isEmpty();
    }

    @Test
    void typesFollowTheDatabaseAndTheWayOfBigNumbers() {
        String database = Scratch.name("db");
        server.admin().post("/api/databases", Map.of("name", database)).ok();
        server.admin().inDatabase(database).post("/api/table_definition", """
                {"name": "orders", "relations": [{"propertyName": "item", "type": "many-to-one",
                  "targetTable": "shop items", "targetDatabase": "default"}]}""").ok();

        assertThat(server.cli()
                        .run("types", "--db", database, "--big-numbers", "string")
                        .expectSuccess()
                        .out())
                .contains("interface OrdersRecord", "  item: string | null;")
                .doesNotContain("ShopItems");
        server.cli().run("types", "--db", "absent").expectFailure("absent");
    }

    private static JsonNode read(String file) throws IOException {
        return Json.read(Files.readString(CHECKOUT.resolve(file)));
    }

    private static String copyToApp(String file) throws IOException {
        Path source = CHECKOUT.resolve(file);
        return Files.copy(source, app.folder().resolve(source.getFileName())).toString();
    }
}
