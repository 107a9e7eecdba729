package dev.plinth.e2e.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpenApiTest {
    private static Client admin;
    private static JsonNode document;

    @BeforeAll
    static void createTables() {
        admin = TestServer.shared().adminInNewDatabase();
        admin.get("/openapi.json").ok();
        for (String name : List.of("order lines", "batch")) {
            admin.post("/api/table_definition", """
                    {"name": "%s", "columns": [
                      {"name": "id", "type": "bigint", "isPrimary": true, "isGenerated": true},
                      {"name": "sku", "type": "varchar", "isNullable": false, "isUpdatable": false, "options": {"length": 8}},
                      {"name": "state", "type": "enum", "options": ["open", "paid"]}]}""".formatted(name)).ok();
        }
        document = admin.get("/openapi.json").ok();
    }

    @Test
    void aTableHasItsOwnPathsAndSchemas() {
        JsonNode paths = document.path("paths");
        assertThat(paths.path("/api/collections/order%20lines/records").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("get", "post", "put");
        assertThat(paths.path("/api/order%20lines/{id}").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("get", "patch", "delete");

        String schemas = "/components/schemas/order_x0020_lines.";
        assertThat(document.at(schemas + "create/required")).hasToString("[\"sku\"]");
        assertThat(document.at(schemas + "record/properties/sku/maxLength").asInt())
                .isEqualTo(8);
        assertThat(document.at(schemas + "update/properties"))
                .hasToString("{\"state\":{\"type\":[\"string\",\"null\"],\"enum\":[\"open\",\"paid\",null]}}");
    }

    @Test
    void aRecordHasTheFieldsThatItsSchemaLists() {
        JsonNode record =
                admin.post("/api/collections/batch/records", Map.of("sku", "A")).ok();

        assertThat(document.at("/components/schemas/batch.record/properties").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(
                        record.propertyStream().map(Map.Entry::getKey).toList());
    }

    @Test
    void aBuiltInRouteWinsOverATable() {
        assertThat(document.at("/paths/~1api~1batch/post/summary").asText()).contains("transaction");
    }

    @Test
    void adminsRoutesAreShownToAdminsAlone() {
        JsonNode strangers =
                TestServer.shared().anonymous().get("/api/openapi.json").ok();

        assertThat(document.path("paths").fieldNames()).toIterable().contains("/api/table_definition", "/graphql");
        assertThat(strangers.path("paths").fieldNames())
                .toIterable()
                .contains("/api/auth/login", "/health")
                .doesNotContain("/api/table_definition");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/openapi.html", "/graphql"})
    void aPageLoadsItsFilesFromThisServer(String path) {
        Client browser = TestServer.shared().anonymous().withHeader("Accept", "text/html");
        Response page = browser.get(path).expect(200);

        List<String> files = Pattern.compile("\"([^\"]+\\.(?:js|css))\"")
                .matcher(page.text())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(files).isNotEmpty().allSatisfy(file -> browser.get(file).expect(200));
        assertThat(page.header("content-security-policy").orElseThrow()).contains("default-src 'self'");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"/openapi/absent.js", "/openapi/index.html", "/openapi/..%2Fx.js", "/graphiql/assets/a.class"})
    void nothingElseIsServedFromTheJars(String path) {
        admin.get(path).expect(404);
    }
}
