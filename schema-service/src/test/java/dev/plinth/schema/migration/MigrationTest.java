package dev.plinth.schema.migration;

import static dev.plinth.schema.TestCatalog.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.schema.TestCatalog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MigrationTest {
    @Test
    void theTextSaysOnlyWhatChangesAndUsesNames() {
        TestCatalog schema = new TestCatalog();
        schema.create("{'name':'book','columns':[{'name':'title','type':'varchar'}]}");
        Catalog before = schema.catalog();
        schema.changeColumn("book", "title", "{'name':'heading'}");

        Migration migration = Migration.of(
                "7", "Rename a title!", script(before, schema.catalog()), script(schema.catalog(), before));

        assertThat(migration.fileName()).isEqualTo("7_Rename_a_title_.yaml");
        assertThat(migration.yaml()).isEqualTo("""
                format: 1
                version: "7"
                name: "Rename a title!"
                up:
                  alterTables:
                  - table: "book"
                    columnsToModify:
                    - from:
                        name: "title"
                      to:
                        name: "heading"
                down:
                  alterTables:
                  - table: "book"
                    columnsToModify:
                    - from:
                        name: "heading"
                      to:
                        name: "title"
                """);
    }

    @Test
    void textFromAnAuthorIsKeptWithItsCommentsAndDigits() {
        String yaml = """
                # By hand
                version: 12
                up: {createTables: [{name: t, columns: [{name: c, type: decimal, defaultValue: 0.10000000000000000010}]}]}
                down: {dropTables: [t]}
                """;

        Migration migration = Migration.parse(yaml, _ -> {});

        assertThat(migration.yaml()).isEqualTo(yaml);
        assertThat(migration.up().at("/createTables/0/columns/0/defaultValue")).hasToString("0.10000000000000000010");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {version: 1, up: {}, down: {}, format: 2}                       | this Plinth reads format 1
            {version: one, up: {}, down: {}}                                | 1 to 20 digits
            {version: 1, up: {createTable: []}, down: {}}                   | up.createTable: is not one of
            {version: 1, up: {alterTables: [{table: t}, {table: t}]}, down: {}} | is altered twice
            {version: 1, version: 2}                                        | Malformed YAML
            {version: [                                                     | Malformed YAML
            """)
    void aMalformedFileIsRefused(String yaml, String reason) {
        assertThatThrownBy(() -> Migration.parse(yaml, _ -> {}))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void aScriptThatNamesAMissingTablePointsToEarlierMigrations() {
        TestCatalog schema = new TestCatalog();

        assertThatThrownBy(() -> MigrationScript.apply(
                        TestCatalog.EDITOR,
                        schema.catalog(),
                        Database.DEFAULT,
                        schema.input(json("{'dropTables':['t']}"))))
                .hasMessageContaining("there is no table t; is an earlier migration still pending?");
    }

    @Test
    void anArchiveGivesItsMigrationsBackInTheOrderOfTheirNumbers() {
        Migration ninth = Migration.of("9", "a", Json.object(), Json.object());
        Migration tenth = Migration.of("10", "b", Json.object(), Json.object());

        assertThat(MigrationArchive.read(MigrationArchive.write(List.of(tenth, ninth)), _ -> {}))
                .containsExactly(ninth, tenth);
        assertThat(MigrationArchive.read(MigrationArchive.write(List.of()), _ -> {}))
                .isEmpty();
    }

    @Test
    void anArchiveWithNoMigrationOrABadOneIsRefused() throws IOException {
        byte[] hidden = zipOf("__MACOSX/._1.yaml");
        byte[] bad = zipOf("1.yaml");

        assertThatThrownBy(() -> MigrationArchive.read(hidden, _ -> {})).hasMessage("The archive holds no .yaml file.");
        assertThatThrownBy(() -> MigrationArchive.read(bad, _ -> {}))
                .hasMessageContainingAll("1.yaml", "Malformed YAML");
        assertThatThrownBy(() -> MigrationArchive.read("version: 1".getBytes(UTF_8), _ -> {}))
                .hasMessageContaining("not a ZIP archive");
    }

    private static JsonNode script(Catalog from, Catalog to) {
        return new MigrationScriptWriter(from, to, Database.DEFAULT).write();
    }

    private static byte[] zipOf(String name) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry(name));
            zip.write("{[".getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
