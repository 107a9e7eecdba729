package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Expired rows that cannot be deleted, alone or together, do not keep the others of their table. */
class ExpiryTest {
    private static final String LISTS = """
            {"name": "lists", "columns": [{"name": "until", "type": "datetime"}], "ttl": {"column": "until"}}""";
    private static final String ITEMS = """
            {"name": "items", "columns": [], "relations": [{"propertyName": "list", "type": "many-to-one",
              "targetTable": "lists", "inversePropertyName": "items", "onDelete": "CASCADE"}]}""";
    private static final String LOANS = """
            {"name": "loans", "columns": [], "relations": [
              {"propertyName": "item", "type": "many-to-one", "targetTable": "items", "onDelete": "RESTRICT"}]}""";
    private static final String PAST = "2001-01-01";

    @Test
    void aRowWhoseCascadeIsRestrictedWaitsAlone() {
        Tables tables = new Tables(LISTS, ITEMS, LOANS);
        tables.admin
                .post("/api/loans", Map.of("item", Map.of("list", Map.of("until", PAST))))
                .ok();
        tables.insert("lists", List.of(Map.of("until", PAST), Map.of("until", PAST)));

        awaitLists(tables.admin, List.of(1L));
        tables.admin.delete("/api/loans/1").ok();
        awaitLists(tables.admin, List.of());
    }

    @Test
    void aRowThatAHookKeepsWaitsAlone() {
        Tables tables = new Tables(LISTS);
        String hook = tables.admin
                .post(Tables.records("hook_definition"), """
                {"name": "keep the second", "collection": "lists", "event": "beforeDelete",
                 "code": "if (ctx.record.id === 2) ctx.fail(409, 'Kept.')"}""")
                .ok()
                .path("id")
                .asText();
        tables.insert("lists", List.of(Map.of("until", PAST), Map.of("until", PAST), Map.of("until", PAST)));

        awaitLists(tables.admin, List.of(2L));
        tables.admin.delete("/api/hook_definition/" + hook).ok();
        awaitLists(tables.admin, List.of());
    }

    @Test
    void rowsThatAreTooManyForOneWriteGoInSeveral() {
        try (TestServer server = TestServer.create()
                .with("MAX_ROWS_PER_WRITE", "50")
                .with("UPKEEP_INTERVAL", "100ms")
                .start()) {
            server.admin().post("/api/table_definition", LISTS).ok();
            server.admin()
                    .post("/api/collections/lists/import", "until\n" + (PAST + "\n").repeat(600))
                    .ok();

            awaitLists(server.admin(), List.of());
        }
    }

    private static void awaitLists(Client admin, List<Long> ids) {
        Eventually.passes(() ->
                assertThat(Tables.ids(admin.get(Tables.records("lists")).ok())).isEqualTo(ids));
    }
}
