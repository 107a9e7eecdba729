package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MigrationsTest {
    private static final String PATH = "/api/migrations";
    private static final String NOTES = """
            version: "1"
            name: notes
            up:
              createTables:
                - name: note
                  columns: [{name: text, type: text}]
            down:
              dropTables: [note]
            """;

    private final Schemas source = Schemas.inNewDatabase();
    private final Client admin = source.client();

    @Test
    void whatIsGeneratedHereReproducesTheSchemaElsewhere() throws IOException {
        source.create(
                "{'name':'author','columns':[{'name':'name','type':'text','defaultValue':'007'},{'name':'fee','type':'decimal','defaultValue':0.10}],'listRule':''}");
        admin.post(
                        "/api/collections",
                        json(
                                "{'name':'post','schema':[{'name':'by','type':'relation','options':{'toCollection':'author','maxSelect':5}}]}"))
                .ok();
        String first = admin.post(PATH + "/save", Map.of("name", "first"))
                .expect(201)
                .at("/version")
                .asText();
        JsonNode afterFirst = source.portable();
        source.changeField("author", "name", "{'name':'title'}").ok();
        source.patch("post", "{'name':'article','indexes':[['created']]}").ok();
        String yaml = admin.get(PATH + "/generate").ok().get("yaml").asText();
        assertThat(yaml).contains("columnsToModify").doesNotContain("createTables");
        String second = admin.post(PATH + "/save", Map.of("yaml", yaml))
                .ok()
                .get("version")
                .asText();
        assertThat(admin.get(PATH + "/status").ok())
                .isEqualTo(json(
                        "{'currentVersion':'%2$s','hasUnsavedChanges':false,'applied':['%1$s','%2$s'],'pending':[]}"
                                .formatted(first, second)));
        assertThat(admin.get(PATH + "/" + second + "/download").text()).isEqualTo(yaml);

        String name = Scratch.name("copy");
        Cli cli = TestServer.shared().cli();
        cli.run("db", "create", name).expectSuccess();
        Path archive = Files.write(
                Scratch.folder().resolve("all.zip"), admin.get(PATH + "/export").bytes());
        cli.run("migrate", archive, "--db", name).expectSuccess();
        Schemas copy = new Schemas(admin.inDatabase(name));
        assertThat(copy.portable()).isEqualTo(source.portable());
        assertThat(copy.client().get(PATH + "/generate").at("/hasChanges").asBoolean())
                .isFalse();
        assertThat(cli.run("migrate", archive, "--db", name).expectSuccess().out())
                .contains("Already applied")
                .doesNotContain("Applied");

        copy.insert("author", "{'title':'Ann'}");
        copy.client().post(PATH + "/" + first + "/rollback", "").expectError(409, "CONFLICT", second);
        copy.client().post(PATH + "/" + second + "/rollback", "").ok();
        assertThat(copy.portable()).isEqualTo(afterFirst);
        assertThat(copy.values("author", "name")).containsExactly("Ann");
    }

    @Test
    void aRollbackThatLosesDataIsConfirmedAndUnsavedChangesStayUnsaved() {
        source.create("{'name':'unsaved'}");
        admin.post(PATH + "/upload", NOTES).expect(201);
        admin.post(PATH + "/upload", NOTES.replace("name: text", "name: body")).expectError(409, "CONFLICT");
        assertThat(admin.post(PATH + "/1/apply?dryRun=true", "").at("/steps")).isEqualTo(json("['create table note']"));
        admin.post(PATH + "/1/apply", "").ok();
        admin.post(PATH + "/1/apply", "").expect(409);
        admin.delete(PATH + "/1").expect(409);
        assertThat(admin.get(PATH + "/generate").at("/down")).isEqualTo(json("{'dropTables':['unsaved']}"));

        source.insert("note", "{}");
        Response challenge = admin.post(PATH + "/1/rollback", "").expect(422);
        assertThat(challenge.at("/details/affectedRows").asInt()).isEqualTo(1);
        Schemas.withPair(admin, challenge).post(PATH + "/1/rollback", "").ok();
        assertThat(admin.get(PATH + "/load", "version", 1).at("/status").asText())
                .isEqualTo("pending");
        admin.delete(PATH + "/1").expect(204);
        assertThat(admin.get(PATH).ok()).isEmpty();
    }

    @Test
    void warnsWhenItGuessesAnEncoding() {
        Response saved =
                admin.post(PATH + "/upload", NOTES.replace("notes", "café").getBytes(StandardCharsets.ISO_8859_1));
        assertThat(saved.ok().get("name").asText()).isEqualTo("café");
        assertThat(saved.at("/warnings/0").asText()).contains("Windows-1252");
    }

    @Test
    void refusesWhatIsNoMigration() {
        admin.post(PATH + "/upload", "up: [").expectError(400, "INVALID_FILE", "Malformed YAML");
        admin.post(PATH + "/upload", "").expect(400);
        admin.post(PATH + "/upload", NOTES.replace("\"1\"", "../x")).expectError(400, "INVALID_SCHEMA", "$.version");
        admin.post(PATH + "/upload", NOTES.replace("createTables", "createTable"))
                .expectError(400, "INVALID_SCHEMA", "$.up.createTable");
        admin.post(PATH + "/upload", "format: 2\n" + NOTES).expectError(400, "INVALID_SCHEMA", "upgrade");
        admin.post(PATH + "/import", NOTES).expectError(400, "INVALID_FILE", "ZIP");
        admin.post(PATH + "/save", "{}").expectError(400, "INVALID_REQUEST", "nothing to save");
        admin.get(PATH + "/load", "version", "../snapshot.json").expect(404);
        admin.post(PATH + "/upload", NOTES.getBytes(StandardCharsets.UTF_16)).expect(201);
    }
}
