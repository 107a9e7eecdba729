package dev.plinth.e2e.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class OperationsTest {
    private static Client admin;
    private static GraphQl graphql;

    @BeforeAll
    static void createLibrary() {
        admin = TestServer.shared().adminInNewDatabase();
        graphql = new GraphQl(admin);
        define("""
                {"name": "authors", "columns": [%s, {"name": "name", "type": "varchar"}]}""");
        define("""
                {"name": "tags", "columns": [%s, {"name": "label", "type": "varchar"}], "uniques": [["label"]]}""");
        define("""
                {"name": "books", "columns": [%s, {"name": "title", "type": "varchar"}, {"name": "pages", "type": "int"},
                   {"name": "sold", "type": "bigint"}, {"name": "extra", "type": "json"},
                   {"name": "price", "type": "decimal", "options": {"precision": 20, "scale": 5}}],
                 "relations": [
                   {"propertyName": "author", "type": "many-to-one", "targetTable": "authors", "inversePropertyName": "books"},
                   {"propertyName": "tags", "type": "many-to-many", "targetTable": "tags"}]}""");
        graphql.data("""
                mutation {
                  a: create_authors(input: {name: "Ann", books: [{title: "A1", pages: 10}, {title: "A2", pages: 20}]}) { id }
                  b: create_authors(input: {name: "Bo", books: [{title: "B1", pages: 30}, {title: "B2", pages: 40}]}) { id }
                }""");
    }

    @Test
    void aliasesFragmentsAndLimitsForEachParentShapeTheAnswer() {
        graphql.expect("""
                { __typename
                  authors(filter: "id <= 2", sort: "-name") {
                    meta { n: filterCount }
                    ids: data { id }
                    data { ...Longest id: name name: books(filter: {pages: {_lt: 15}}) { title author { name } } }
                  }
                }
                fragment Longest on authors { __typename longest: books(sort: "-pages", limit: 1) { title id @skip(if: true) } }
                """, """
                {"__typename": "Query", "authors": {"meta": {"n": 2}, "ids": [{"id": 2}, {"id": 1}], "data": [
                  {"__typename": "authors", "longest": [{"title": "B2"}], "id": "Bo", "name": []},
                  {"__typename": "authors", "longest": [{"title": "A2"}], "id": "Ann",
                   "name": [{"title": "A1", "author": {"name": "Ann"}}]}]}}""");
    }

    @Test
    void pagesByNumberByCursorAndSearches() {
        String page = """
                query($cursor: String, $page: Int) {
                  books(filter: {authorId: {_in: [1, 2]}}, sort: "pages", limit: 3, cursor: $cursor, page: $page) {
                    data { title authorId } meta { nextCursor } } }""";
        JsonNode cursor = graphql.data(page).at("/books/meta/nextCursor");

        assertThat(graphql.data(page, "{\"cursor\":" + cursor + "}"))
                .isEqualTo(graphql.data(page, "{\"page\":2}"))
                .hasToString(
                        "{\"books\":{\"data\":[{\"title\":\"B2\",\"authorId\":2}],\"meta\":{\"nextCursor\":null}}}");
        graphql.expect("{ authors(search: \"ann\") { data { __typename } } }", """
                {"authors": {"data": [{"__typename": "authors"}]}}""");
    }

    @Test
    void numbersStayExactAsLiteralsAsVariablesAndAsText() {
        String exact = "\"sold\":9007199254740993,\"price\":123456789123456.12345";
        String record = "{" + exact + ",\"extra\":{" + exact + "}}";
        JsonNode created = graphql.data("""
                mutation($input: books_Input) {
                  variable: create_books(input: $input) { sold price extra }
                  literal: create_books(input: {sold: 9007199254740993, price: 123456789123456.12345,
                    extra: {sold: 9007199254740993, price: 123456789123456.12345}}) { sold price extra }
                }""", "{\"input\":" + record + "}");

        assertThat(created).containsExactly(Json.read(record), Json.read(record));
        new GraphQl(admin.withHeader("Prefer", "big-numbers=string"))
                .expect("{ books(filter: {sold: 9007199254740993}, limit: 1) { data { sold price } } }", """
                        {"books": {"data": [{"sold": "9007199254740993", "price": "123456789123456.12345"}]}}""");
    }

    @Test
    void anOmittedVariableKeepsAValueAndNullClearsIt() {
        JsonNode id = graphql.data("mutation { create_books(input: {title: \"Kept\", pages: 5, sold: 1}) { id } }")
                .at("/create_books/id");

        JsonNode updated = graphql.data("""
                mutation($id: ID!, $title: String, $pages: Int) {
                  update_books(id: $id, input: {title: $title, pages: $pages}, increment: {sold: 2}) { title pages sold }
                }""", "{\"id\":" + id + ",\"pages\":null}");

        assertThat(updated.path("update_books")).hasToString("{\"title\":\"Kept\",\"pages\":null,\"sold\":3}");
    }

    @Test
    void nestedWritesLinkCreateReplaceAndClear() {
        JsonNode book = graphql.data("""
                mutation { create_books(input: {author: {name: "Cy"}, tags: [{label: "old"}, {label: "kept"}]}) {
                  id author { name } tags(filter: "label = 'kept'") { id } } }""").path("create_books");
        assertThat(book.at("/author/name").asText()).isEqualTo("Cy");

        graphql.expect("""
                mutation {
                  update_books(id: %1$s, input: {author: null, tags: [%2$s]}) { author { id } tags { label } }
                  delete_books(id: %1$s)
                }""".formatted(book.path("id"), book.at("/tags/0/id")), """
                {"update_books": {"author": null, "tags": [{"label": "kept"}]}, "delete_books": true}""");
        graphql.expect("{ books_by_id(id: " + book.path("id") + ") { id } }", "{\"books_by_id\": null}");
    }

    @Test
    void aRefusedFieldIsNullAndTheOthersRun() {
        JsonNode answer = graphql.send("""
                mutation {
                  first: create_tags(input: {label: "twice"}) { label }
                  second: create_tags(input: {label: "twice"}) { label }
                  third: create_tags(input: {label: "once"}) { label }
                }""", "{}").ok();

        assertThat(answer.path("data"))
                .hasToString("{\"first\":{\"label\":\"twice\"},\"second\":null,\"third\":{\"label\":\"once\"}}");
        assertThat(answer.at("/errors/0/path/0").asText()).isEqualTo("second");
        assertThat(answer.at("/errors/0/extensions/status").asInt()).isEqualTo(409);
    }

    @Test
    void anOperationOverALimitWritesNothing() {
        graphql.expectError("""
                mutation {
                  create_tags(input: {label: "never"}) { id }
                  create_authors { books(limit: 2000) { author { books(limit: 2000) { id } } } }
                }""", "LIMIT_EXCEEDED");

        graphql.expect("{ tags_aggregate(filter: {label: \"never\"}) }", "{\"tags_aggregate\": [{\"count()\": 0}]}");
    }

    @Test
    void introspectionAndRecordsMixInOneOperation() {
        graphql.expect("{ authors_by_id(id: 1) { name } t: __type(name: \"tags\") { kind } }", """
                {"authors_by_id": {"name": "Ann"}, "t": {"kind": "OBJECT"}}""");
    }

    @Test
    void newTablesAreServedAtOnceWhateverTheirNames() {
        String query = "{ some_table { data { id } } }";
        graphql.expectError(query, "UNKNOWN_FIELD");
        for (String name : List.of("some_table", "some_table_filter", "some_table_aggregate", "Query", "2024 год")) {
            define("{\"name\": \"" + name + "\", \"columns\": [%s, {\"name\": \"unit price\", \"type\": \"int\"}]}");
        }

        graphql.expect(query, "{\"some_table\": {\"data\": []}}");
        graphql.expect("""
                mutation {
                  a: create_some_table_aggregate(input: {unit_x0020_price: 1}) { unit_x0020_price }
                  b: create__x0032_024_x0020__x0433__x043E__x0434_ { id }
                  c: create_Query { __typename }
                }""", """
                {"a": {"unit_x0020_price": 1}, "b": {"id": 1}, "c": {"__typename": "Query_"}}""");
        graphql.expect("{ some_table_aggregate some_table_aggregate_ { meta { totalCount } } }", """
                {"some_table_aggregate": [{"count()": 0}], "some_table_aggregate_": {"meta": {"totalCount": 1}}}""");
    }

    @Test
    void aMutationIsRefusedOverGetAndAnUnknownDatabaseIsNamed() {
        admin.get("/graphql", "query", "mutation { delete_authors(id: 1) }").expect(405);
        new GraphQl(admin.inDatabase("nowhere")).expectError("{ __typename }", "DATABASE_NOT_FOUND");
    }

    private static void define(String table) {
        String key = "{\"name\": \"id\", \"type\": \"int\", \"isPrimary\": true, \"isGenerated\": true}";
        admin.post("/api/table_definition", table.replace("%s", key)).ok();
    }
}
