package dev.plinth.e2e.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Rules and hidden fields, through GraphQL and in what the generated descriptions tell. */
class RulesTest {
    private static final String DATABASE = Scratch.name("rules");
    private static final List<String> CLOSED = List.of("ledger", "grade", "margin", "user_definition");

    private static Client admin;
    private static GraphQl ann;
    private static GraphQl bo;
    private static GraphQl stranger;

    @BeforeAll
    static void createTeams() {
        TestServer server = TestServer.shared();
        server.admin().post("/api/databases", Map.of("name", DATABASE)).ok();
        admin = server.admin().inDatabase(DATABASE);
        define("""
                {"name": "ledger", "columns": [%s]}""");
        define("""
                {"name": "teams", "listRule": "listed = true", "viewRule": "listed = true",
                 "columns": [%s, {"name": "name", "type": "varchar"}, {"name": "listed", "type": "boolean"},
                   {"name": "margin", "type": "int"}],
                 "relations": [{"propertyName": "account", "type": "many-to-one", "targetTable": "ledger"}]}""");
        define("""
                {"name": "notes", "listRule": "$mine OR shared = true", "viewRule": "$mine OR shared = true",
                 "createRule": "$mine", "updateRule": "$mine",
                 "columns": [%s, {"name": "owner", "type": "varchar"}, {"name": "shared", "type": "boolean"},
                   {"name": "diary", "type": "text", "readRule": "$mine"},
                   {"name": "grade", "type": "int", "isPublished": false}],
                 "relations": [
                   {"propertyName": "team", "type": "many-to-one", "targetTable": "teams", "inversePropertyName": "notes"}]}
                """.replace("$mine", "owner = @request.auth.id"));
        admin.patch("/api/table_definition/teams", """
                {"fieldRules": {"*": ["name", "listed", "notes", "account"]}}""").ok();
        User first = server.newUser();
        User second = server.newUser();
        ann = new GraphQl(first.client().inDatabase(DATABASE));
        bo = new GraphQl(second.client().inDatabase(DATABASE));
        stranger = new GraphQl(server.anonymous().inDatabase(DATABASE));
        new GraphQl(admin)
                .data(
                        """
                mutation($ann: String, $bo: String) {
                  open: create_teams(input: {name: "Open", listed: true}) { id }
                  covert: create_teams(input: {name: "Covert", listed: false}) { id }
                  a: create_notes(input: {team: 1, owner: $ann, shared: true, diary: "Ann's"}) { id }
                  b: create_notes(input: {team: 1, owner: $bo, shared: false, diary: "Bo's"}) { id }
                  c: create_notes(input: {team: 2, owner: $bo, shared: true, diary: "Covert"}) { id }
                }""",
                        Json.tree(Map.of("ann", first.id(), "bo", second.id())).toString());
    }

    @Test
    void rowsAndFieldsAreHiddenAtEveryHop() {
        String query =
                "{ notes { meta { totalCount } data { id diary team { notes { id diary team { notes { diary } } } } } } }";

        ann.expect(query, """
                {"notes": {"meta": {"totalCount": 2}, "data": [
                  {"id": 1, "diary": "Ann's", "team": {"notes": [
                    {"id": 1, "diary": "Ann's", "team": {"notes": [{"diary": "Ann's"}]}}]}},
                  {"id": 3, "diary": null, "team": null}]}}""");
        assertThat(bo.data(query).toString()).contains("Bo's").doesNotContain("Ann's");
        ann.expect("{ notes_by_id(id: 2) { id } teams_by_id(id: 2) { id } notes_aggregate }", """
                {"notes_by_id": null, "teams_by_id": null, "notes_aggregate": [{"count()": 2}]}""");
    }

    @Test
    void argumentsRevealNothingHidden() {
        ann.expect("""
                { a: notes(filter: "diary = 'Covert'") { data { id } }
                  b: notes(filter: "team.name = 'Covert'") { data { id } }
                  c: notes(search: "Covert") { data { id } } }""", """
                {"a": {"data": []}, "b": {"data": []}, "c": {"data": []}}""");
        ann.expectError("{ teams { data { notes(filter: {grade: 1}) { id } } } }", "FORBIDDEN");
        ann.expectError("{ teams { data { notes(sort: \"diary\") { id } } } }", "FORBIDDEN");
        ann.expectError("{ teams_aggregate(aggregate: \"max(margin)\") }", "FORBIDDEN");
    }

    @Test
    void writesPassTheRulesOfEveryRowThatTheyTouch() {
        ann.expectError("mutation { update_notes(id: 2, input: {diary: \"x\"}) { id } }", "NOT_FOUND");
        ann.expectError("mutation { create_notes(input: {owner: \"another\"}) { id } }", "FORBIDDEN");
        ann.expectError("mutation { update_notes(id: 1, input: {team: {name: \"New\"}}) { id } }", "FORBIDDEN");
        ann.expectError("mutation { update_notes(id: 1, increment: {grade: 1}) { id } }", "FORBIDDEN");
        ann.expectError("mutation { delete_notes(id: 1) }", "UNKNOWN_FIELD");
    }

    @Test
    void whatIsClosedIsRefusedAsWhatDoesNotExist() {
        String closed =
                ann.expectError("{ ledger { data { id } } }", "UNKNOWN_FIELD").toString();
        String absent =
                ann.expectError("{ regdel { data { id } } }", "UNKNOWN_FIELD").toString();
        assertThat(closed.replace("ledger", "regdel")).isEqualTo(absent);

        String query = "{ teams { data { notes { grade } } } }";
        new GraphQl(admin).data(query);
        ann.expectError(query, "UNKNOWN_FIELD");
    }

    @Test
    void noDescriptionTellsOfWhatIsClosed() {
        assertThat(descriptions(admin)).allSatisfy(text -> assertThat(text).contains(CLOSED));
        assertThat(descriptions(ann.client()))
                .allSatisfy(text -> assertThat(text).contains("notes", "diary").doesNotContain(CLOSED));
        assertThat(descriptions(stranger.client()))
                .allSatisfy(text -> assertThat(text).contains("notes").doesNotContain(CLOSED));
        stranger.expectError("{ notes { data { diary } } }", "UNKNOWN_FIELD");
    }

    @Test
    void evenAnAdminLearnsNothingOfSecrets() {
        new GraphQl(admin).expectError("{ user_definition { data { password } } }", "UNKNOWN_FIELD");
        JsonNode account = admin.get("/openapi.json").at("/components/schemas/user_definition.record/properties");

        assertThat(account.fieldNames()).toIterable().contains("email").doesNotContain("password");
    }

    private static List<String> descriptions(Client client) {
        JsonNode introspected =
                new GraphQl(client).data("{ __schema { types { name fields { name } inputFields { name } } } }");
        return List.of(
                introspected.toString(),
                client.get("/graphql-schema").expect(200).text(),
                client.get("/openapi.json").expect(200).text());
    }

    private static void define(String table) {
        String key = "{\"name\": \"id\", \"type\": \"int\", \"isPrimary\": true, \"isGenerated\": true}";
        admin.post("/api/table_definition", table.replace("%s", key)).ok();
    }
}
