package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatabasesTest {
    private final TestServer server = TestServer.shared();

    @ParameterizedTest
    @ValueSource(strings = {"default", "Stats", "workflows", "a b", "", "@system"})
    void refusesAName(String name) {
        server.admin().post("/api/databases", Map.of("name", name)).expectError(400, "INVALID_SCHEMA", "$.name");
    }

    @Test
    void neverTakesOverOrDropsWhatItDidNotCreate() {
        String foreign = Scratch.name("foreign");
        server.sql("CREATE SCHEMA plinth_db_" + foreign);
        server.admin().post("/api/databases", Map.of("name", foreign)).expectError(409, "CONFLICT", "did not create");

        String own = Scratch.name("own");
        server.cli().run("db", "create", own).expectSuccess();
        server.sql("CREATE TABLE plinth_db_" + own + ".theirs (id int)");
        server.admin()
                .inDatabase(own)
                .post(Schemas.TABLES, Map.of("name", "theirs"))
                .expectError(409, "CONFLICT", "adopt");
        server.cli().run("db", "drop", own, "--yes").expectFailure("nothing was changed");
    }

    @Test
    void relatesAcrossDatabasesAndDropsOnlyWhenConfirmed() {
        String name = Scratch.name("crm");
        server.cli().run("db", "create", name).expectSuccess();
        Schemas crm = new Schemas(server.admin().inDatabase(name));
        crm.create("{'name':'customer','columns':[{'name':'name','type':'text'}]}");
        crm.insert("customer", "{'name':'Ann'}");
        Schemas shop = Schemas.inNewDatabase();
        shop.create(
                "{'name':'sale','relations':[{'propertyName':'customer','type':'many-to-one','targetTable':'customer','targetDatabase':'"
                        + name + "'}]}");
        shop.insert("sale", "{'customer':1}");
        assertThat(shop.rows("sale", "expand", "customer")
                        .at("/0/expand/customer/name")
                        .asText())
                .isEqualTo("Ann");

        server.cli().run("db", "drop", name, "--yes").expectFailure("sale.customer");
        shop.patchConfirmed("sale", text("{'relations':[]}")).ok();
        server.cli().run("db", "drop", name).expectFailure("Rows affected: 1", "--yes");
        assertThat(server.cli().run("db", "list").out().lines()).contains("default", name);
        server.cli().run("db", "drop", name, "--yes").expectSuccess();
        crm.client().get(Schemas.TABLES).expectError(404, "DATABASE_NOT_FOUND");
    }
}
