package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AdoptionTest {
    private static final String ADOPT = "/api/schema/adopt";

    private final TestServer server = TestServer.shared();
    private final String database = Scratch.name("legacy");
    private final Schemas schema = new Schemas(server.admin().inDatabase(database));

    @BeforeEach
    void createDatabase() {
        server.admin().post("/api/databases", Map.of("name", database)).ok();
    }

    @Test
    void servesWhatItCanReportsTheRestAndAltersNothing() {
        run("""
                CREATE TABLE shelf (id serial PRIMARY KEY, code char(3) UNIQUE, place point, since timestamp NOT NULL DEFAULT '2020-01-01');
                CREATE TABLE slot (shelf_id int REFERENCES shelf ON DELETE CASCADE, number smallint, price numeric(6, 2), PRIMARY KEY (shelf_id, number));
                CREATE TABLE log (line text);
                INSERT INTO shelf (code) VALUES ('abc'); INSERT INTO slot VALUES (1, 2, 9.90)""");
        List<JsonNode> before = structure();
        JsonNode report = schema.client().post(ADOPT, "").ok();
        assertThat(report.get("adopted")).isEqualTo(json("['shelf','slot']"));
        assertThat(report.at("/skipped/0")).isEqualTo(json("{'table':'log','reason':'It has no primary key.'}"));
        assertThat(report.at("/unsupportedColumns/0/type").asText()).isEqualTo("point");

        assertThat(schema.client()
                        .get("/api/collections/slot/records/1,2", "expand", "shelf")
                        .ok()
                        .at("/expand/shelf/code")
                        .asText())
                .isEqualTo("abc");
        assertThat(schema.insert("shelf", "{'code':'xyz'}"))
                .isEqualTo(json("{'id':2,'code':'xyz','since':'2020-01-01T00:00:00.000Z'}"));
        schema.patch("shelf", "{'listRule':''}").ok();
        schema.changeField("shelf", "code", "{'name':'label'}").expectError(400, "UNSUPPORTED", "adopted");
        Schemas.confirmed(schema.client(), admin -> admin.delete(Schemas.TABLES + "/slot"))
                .ok();
        assertThat(structure()).isEqualTo(before);
        assertThat(schema.client().post(ADOPT, json("{'tables':['slot']}")).ok().get("adopted"))
                .isEqualTo(json("['slot']"));
        assertThat(schema.values("slot", "price")).containsExactly("9.90");
    }

    @Test
    void chinookGivesTheSameAnswers() throws IOException {
        String script = Files.readString(DataSets.require("chinook").resolve("Chinook_PostgreSql.sql"));
        run(script.substring(script.indexOf("CREATE TABLE")));
        JsonNode report = schema.client().post(ADOPT, "{}").ok();
        assertThat(report.get("adopted")).hasSize(10);
        assertThat(report.get("junctions")).isEqualTo(json("['playlist_track']"));

        assertCount("track", "composer = null", 977);
        assertCount("track", "composer != 'U2'", 3459);
        assertCount("track", "album.artist.name = 'AC/DC'", 18);
        assertCount("track", "name ~ '%'", 2);
        assertCount("track", "(genre.name = 'Jazz' OR genre.name = 'Blues') AND milliseconds >= 300000", 69);
        assertCount("customer", "city ~ 'sao'", 3);
        assertCount("customer", "postal_code = '0171'", 1);
        assertCount("artist", "{\"album\":{\"_none\":{}}}", 71);
        assertCount("playlist", "track.genre.name = 'Classical'", 7);
        assertCount("employee", "reports_to_employee.reports_to_employee.last_name = 'Adams'", 5);
        assertCount("invoice", "invoice_date >= '2023-01-01' AND invoice_date <= '2023-12-31' AND total > 10", 12);
    }

    private void assertCount(String table, String filter, int expected) {
        assertThat(schema.client()
                        .get("/api/collections/" + table + "/records", "filter", filter)
                        .ok()
                        .get("totalItems")
                        .asInt())
                .as(filter)
                .isEqualTo(expected);
    }

    private void run(String sql) {
        server.sql("SET search_path = plinth_db_" + database + "; " + sql);
    }

    private List<JsonNode> structure() {
        return server.sql(
                "SELECT relname::text, attname::text, atttypid::int8 FROM pg_class c JOIN pg_attribute ON attrelid = c.oid WHERE relnamespace::regnamespace::text = $1 ORDER BY 1, 2",
                "plinth_db_" + database);
    }
}
