package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules that read what admins have added to the accounts. */
class AccountVariablesTest {
    @AutoClose
    private static final TestServer SERVER =
            TestServer.create().withSchemaFile("snapshot.json", """
            {"teams": {"columns": [{"name": "code", "type": "int", "isPrimary": true}, {"name": "name", "type": "varchar"}], "listRule": ""},
             "user_definition": {"columns": [{"name": "settings", "type": "json"}], "relations": [
               {"propertyName": "home", "type": "many-to-one", "targetTable": "teams"},
               {"propertyName": "teams", "type": "many-to-many", "targetTable": "teams"}]}}""").start();

    private static final User USER = SERVER.newUser();

    @BeforeAll
    static void joinTeams() {
        IntStream.rangeClosed(1, 4)
                .forEach(code ->
                        SERVER.admin().post("/api/teams", Map.of("code", code)).ok());
        SERVER.admin()
                .patch(
                        "/api/user_definition/" + USER.id(),
                        Map.of("home", 1, "teams", List.of(2, 3), "settings", Map.of("id", 9, "last", 4)))
                .ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            code = @request.auth.home                         | 1
            code = @request.auth.homeId                       | 1
            code IN @request.auth.home.code                   | 1
            code = @request.auth.teams                        | 2 3
            code IN @request.auth.teams                       | 2 3
            code != @request.auth.teams                       | 1 4
            code = @request.auth.settings.last                | 4
            code = 1 AND @request.auth.teams = 3              | 1
            """)
    void aRuleReadsTheAccountsKeysAndJson(String rule, String codes) {
        SERVER.admin()
                .patch("/api/table_definition/teams", Map.of("listRule", rule))
                .ok();

        assertThat(String.join(" ", USER.client().get("/api/teams").ok().findValuesAsText("code")))
                .isEqualTo(codes);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "@request.auth.home.name = null",
                "name = @request.auth.teams.name",
                "@request.auth.email.x = null",
                "@request.auth.password = null",
                "@request.auth.role.nope = null",
                "@request.auth.id = @request.auth.home.name"
            })
    void aPathThatWouldAlwaysReadNullIsRefused(String rule) {
        assertThat(SERVER.admin()
                        .patch("/api/table_definition/teams", Map.of("listRule", rule))
                        .expect(400)
                        .text())
                .contains("@request.auth.");
    }
}
