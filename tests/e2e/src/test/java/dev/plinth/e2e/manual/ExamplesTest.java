package dev.plinth.e2e.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The manual's examples, taken from its pages and run as they stand, after the README's quick start. */
class ExamplesTest {
    private static final String TABLES = "/api/table_definition";

    private static TestServer server;
    private static Client admin;
    private static Shell shell;
    private static String quickStart;

    @BeforeAll
    static void followTheQuickStart() {
        server = TestServer.create()
                .with("ADMIN_PASSWORD", "change-this-password")
                .withSchemaDirectory(DataSets.checkout().resolve("examples/recipes"))
                .start();
        admin = server.admin();
        shell = new Shell(server);
        quickStart = shell.run(Page.README.example("plinth login"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void theQuickStartReadsRecipesInTwoWays() {
        assertThat(quickStart)
                .contains("\"expand\":{\"cuisine\"", "{\"data\":{\"cuisines\"")
                .doesNotContain("\"errors\"");
    }

    @Test
    void accountsAndTheirAudit() {
        shell.with("ACCESS_TOKEN", server.newUser().token());
        assertThat(run("accounts", "register")).contains("accessToken", "ada@example.com");

        server.anonymous()
                .post("/api/auth/login", Map.of("email", "ada@example.com", "password", "wrong"))
                .expect(401);
        Eventually.passes(() -> assertThat(run("protection", "audit")).contains("password.rejected"));
    }

    @Test
    void filtersAndSubscriptions() {
        List<String> filters = example("filters", "difficulty").lines().toList();
        JsonNode byText = admin.get("/api/recipes", "filter", filters.get(0)).ok();
        assertThat(admin.get("/api/recipes", "filter", filters.get(1)).ok()).isEqualTo(byText);
        assertThat(admin.get("/api/recipes?"
                                + filters.get(2).replace("[", "%5B").replace("]", "%5D"))
                        .at("/data"))
                .isNotEmpty();

        try (Socket socket =
                Socket.realtime(server, "default", server.adminUser().token())) {
            socket.sendText(example("realtime", "SUBSCRIBE").lines().findFirst().orElseThrow())
                    .expect("SUBSCRIBED");
            admin.post("/api/recipes", Map.of("title", "Toast", "minutes", 25)).ok();
            assertThat(socket.event().at("/data/title").asText()).isEqualTo("Toast");
        }
        assertThat(run("openapi", "openapi.json")).contains("/api/collections/recipes/records");
    }

    @Test
    void tablesRulesAndMigrations() {
        Client fresh = server.adminInNewDatabase();
        fresh.post(TABLES, example("schema", "\"uniques\"")).ok();
        fresh.post(TABLES, Map.of("name", "tags")).ok();
        fresh.post("/api/collections", example("schema", "by_title")).ok();
        fresh.post(TABLES, Map.of("name", "towns")).ok();
        fresh.post(TABLES, example("records", "roads")).ok();
        fresh.patch(TABLES + "/roads", example("webhooks", "triggers").replace("…", "key"))
                .ok();
        fresh.post("/api/migrations/save", Map.of("yaml", example("migrations", "format: 1")))
                .ok();
        fresh.post("/api/migrations/20260131093000/apply", "{}").ok();
        assertThat(fresh.get(TABLES + "/article").ok().findValuesAsText("name")).contains("heading", "views");

        fresh.post(TABLES, """
                {"name": "notes", "columns": [{"name": "published", "type": "boolean"}],
                 "relations": [{"propertyName": "author", "type": "many-to-one", "targetTable": "user_definition"}]}""").ok();
        fresh.patch(TABLES + "/notes", example("rules", "listRule")).ok();
    }

    @Test
    void schemaFiles() {
        try (TestServer own = TestServer.create().withSchemaFile("snapshot.json", """
                {"person": {}, "scrap": {}, "cache": {}, "post": {"columns": [{"name": "heading", "type": "text"}, {"name": "state", "type": "text"}],
                  "relations": [{"propertyName": "author", "type": "many-to-one", "targetTable": "person"}]}}""")) {
            own.withSchemaFile("default-data.json", example("migrations", "editor"))
                    .start();
            own.withSchemaFile("snapshot-migration.json", example("migrations", "tablesToDrop"))
                    .withSchemaFile("data-migration.json", example("migrations", "_deletedRecords"))
                    .restart();

            assertThat(own.admin().get("/api/post/1").at("/data/0/heading").asText())
                    .isEqualTo("Hello");
            assertThat(own.admin().get("/api/role_definition").ok().findValuesAsText("name"))
                    .contains("editor", "guest");
            own.admin().get(TABLES + "/scrap").expect(404);
        }
    }

    @Test
    void importAndExport() throws IOException {
        Scratch.write(shell.file("products.csv"), "name,price\nNail,1\nSaw,25\n");
        shell.run(
                "plinth import stock products.csv --create; plinth export stock -o products.xlsx --fields name,price");

        assertThat(run("import-export", "products.xlsx")).contains("{\"imported\":2");
        assertThat(Files.readString(shell.file("cheap.csv"))).contains("Nail").doesNotContain("Saw");
    }

    @Test
    void files() throws IOException {
        ImageIO.write(
                new BufferedImage(400, 300, BufferedImage.TYPE_INT_RGB),
                "jpg",
                shell.file("cat.jpg").toFile());

        shell.run(example("files", "cat.jpg")
                .replaceFirst("(.*)\n", "ID=\\$($1 | grep -o '\"id\":\"[^\"]*' | cut -c7-)\n"));

        assertThat(Files.readAllBytes(shell.file("small.webp"))).asString().contains("WEBP");
        assertThat(run("files", "createRule")).contains("filesize < 10000000");
    }

    @Test
    void scriptsAndJobs() {
        admin.post(TABLES, """
                {"name": "posts", "viewRule": "", "columns": [{"name": "title", "type": "text"}, {"name": "slug", "type": "text"}]}""").ok();
        admin.post("/api/posts", Map.of("title", "First")).ok();
        assertThat(run("functions", "hook_definition")).contains("{\"title\":\"First\"}");
        assertThat(admin.post("/api/posts", Map.of("title", "Second"))
                        .at("/data/0/slug")
                        .asText())
                .isEqualTo("second");

        admin.post("/api/workflows", Map.of("name", "invoice", "code", example("workflows", "ctx.step")))
                .expect(201);
        admin.post(TABLES, Map.of("name", "drafts")).ok();
        assertThat(run("cron", "tidy")).contains("Europe/Paris");
    }

    @Test
    void theDatabaseInFunctions() {
        admin.post(TABLES, "{\"name\": \"invoices\", \"columns\": [{\"name\": \"number\", \"type\": \"text\"}]}")
                .ok();
        run("function-data", "inTransaction");
        assertThat(admin.post("/api/invoices", "{}").at("/data/0/number").asText())
                .isEqualTo("INV-1");

        admin.post("/api/route_definition", Map.of("path", "/quickest", "code", example("function-data", "getFirst")))
                .ok();
        assertThat(admin.get("/api/quickest").ok().at("/cuisines/0").fieldNames())
                .toIterable()
                .containsExactly("cuisine.name", "count()", "avg(minutes)");

        Client bank = server.adminInNewDatabase();
        bank.post(TABLES, "{\"name\": \"accounts\", \"columns\": [{\"name\": \"balance\", \"type\": \"int\"}]}")
                .ok();
        List.of(10, 0)
                .forEach(balance ->
                        bank.post("/api/accounts", Map.of("balance", balance)).ok());
        bank.post(
                        "/api/route_definition",
                        Map.of("method", "POST", "path", "/pay", "code", example("function-data", "payer")))
                .ok();
        Map<String, Integer> payment = Map.of("from", 1, "to", 2, "amount", 7);
        assertThat(bank.post("/api/pay", payment).ok().path("balance").asInt()).isEqualTo(3);
        bank.post("/api/pay", payment).expectError(409, "SCRIPT_REFUSED", "Not enough money.");
    }

    @Test
    void searchAndClustering() {
        admin.post(TABLES, example("search", "\"articles\"")).ok();
        for (String title : List.of("Cats", "Dogs", "Tax", "Rain", "Trains", "Bread", "Chess", "Opera", "Rivers")) {
            admin.post("/api/articles", Map.of("title", title, "body", "All about " + title))
                    .ok();
        }
        Eventually.passes(
                () -> assertThat(admin.get("/api/articles", "fields", "meaning").text())
                        .doesNotContain("null"));

        assertThat(run("search", "purr")).containsPattern("^\\{\"results\":\\[\\{\"record\":\\{[^}]*Cats");
        assertThat(run("clustering", "/clusters")).contains("\"clusters\":[");
    }

    private static String run(String page, String holding) {
        return shell.run(example(page, holding));
    }

    private static String example(String page, String holding) {
        return Page.named(page).example(holding);
    }
}
