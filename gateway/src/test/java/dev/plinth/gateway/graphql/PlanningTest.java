package dev.plinth.gateway.graphql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.graphql.plan.GraphQlPlanner;
import dev.plinth.gateway.graphql.plan.PlannedField;
import dev.plinth.gateway.graphql.plan.ResultShape;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import graphql.language.Document;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanningTest {
    private static final GeneratedSchema SCHEMA = Catalogs.schemaOf(List.of("t"), List.of("a", "b"));

    @Test
    void aWholeSelectionSetIsOneRequest() {
        List<PlannedField> steps = plan("""
                query($wanted: Boolean!) { t { data { a b @include(if: $wanted) ...Family } } }
                fragment Family on t { few: children(limit: 2, page: 3) { parent { b } } all: children { id } }
                """, "{\"wanted\":false}");

        assertThat(steps).hasSize(1);
        ListRequest request = ((PlannedField.Listing) steps.getFirst().source()).request();
        Selection selection = request.query().selection();
        assertThat(request.counts()).isEmpty();
        assertThat(selection.fields()).containsExactly("a");
        assertThat(selection.expansions()).map(Selection.Expansion::key).doesNotHaveDuplicates();
        assertThat(selection.expansions()).map(each -> each.query().limit()).containsExactly(2, Query.UNLIMITED);
        assertThat(selection.expansions().getFirst().query().offset()).isEqualTo(4);
    }

    @Test
    void anOmittedVariableIsAbsentAtEveryLevelAndNullIsKept() {
        List<PlannedField> steps = plan("""
                mutation($omitted: String, $cleared: String, $exact: JSON) {
                  update_t(id: 1, input: {a: $omitted, b: $cleared,
                    parent: {a: $omitted, b: $cleared, n: [$exact, 0.10000000000000000001, 9007199254740993]}}) { id }
                }""", "{\"cleared\":null,\"exact\":123456789123456.12340}");

        Write.Update update =
                (Write.Update) ((PlannedField.Writing) steps.getFirst().source())
                        .request()
                        .writes()
                        .getFirst();
        assertThat(update.values())
                .hasToString("{\"b\":null,\"parent\":{\"b\":null,"
                        + "\"n\":[123456789123456.12340,0.10000000000000000001,9007199254740993]}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            { t { data { id }                                             | {}           | Invalid syntax
            { t { data { nope } } }                                       | {}           | closed to you
            query A { __typename } query B { __typename }                 | {}           | operation name
            fragment F on t { id }                                        | {}           | Unused fragment
            { t { data { ...F } } } fragment F on t { parent { ...F } }   | {}           | cycle
            query($a: String) { t(filter: {_or: [{a: $a}]}) { data { id } } } | {}       | $a was not sent
            query($n: Int!) { t(limit: $n) { data { id } } }              | {}           | Int!
            query($n: Int) { t(limit: $n) { data { id } } }               | {"n":1e9999} | invalid value
            query($n: Boolean = true) { __typename @skip(if: $n) }        | {"n":null}   | null
            query($id: ID = 1) { t_by_id(id: $id) { id } }                | {"id":null}  | null
            mutation($v: t_Input) { create_t(input: $v) { id } }          | {"v":{"z":1}}| not defined
            { t(filter: {a: 1e99999999999}) { data { id } } }             | {}           | floating point
            { a: __type(name: "t") { name } b: __type(name: "t") { name } } | {}         | introspection
            { __schema { types { fields { type { fields { name } } } } } } | {}          | introspection
            { t(limit: -1) { data { id } } }                              | {}           | at least 0
            { t(limit: 0, page: 2) { data { id } } }                      | {}           | needs a limit
            { t(filter: 5) { data { id } } }                              | {}           | must be an object
            { t(limit: 1000) { data { children(limit: 1000) { id } } } }  | {}           | MAX_GRAPHQL_COST
            """)
    void refusesWithTheReason(String query, String variables, String reason) {
        assertThatThrownBy(() -> plan(query, variables))
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(GraphQlErrors.response(refusal).toString())
                                .containsIgnoringCase(reason)
                                .contains("\"status\":400"));
    }

    @ParameterizedTest
    @ValueSource(ints = {9, 150, 5_000})
    void refusesDeepNesting(int levels) {
        String query = "{ t_by_id(id: 1) {" + "parent {".repeat(levels) + "id" + "}".repeat(levels + 2);

        assertThatThrownBy(() -> plan(query, "{}"))
                .isInstanceOf(PlinthException.class)
                .hasMessageMatching("(?is).*(deep|depth).*");
    }

    @Test
    void refusesFragmentsThatMultiply() {
        String fragments = IntStream.range(0, 30)
                .mapToObj(n -> "fragment F%d on t { x: parent { ...F%d } y: parent { ...F%2$d } }".formatted(n, n + 1))
                .collect(joining());
        String query = "{ t_by_id(id: 1) { ...F0 } } fragment F30 on t { id }" + fragments;

        assertThatThrownBy(() -> plan(query, "{}"))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining("5,000");
    }

    @Test
    void aliasesCannotGrowAResponsePastItsLimit() {
        ResultShape shape =
                plan("{ t_by_id(id: 1) { x: a y: a z: a } }", "{}").getFirst().shape();
        byte[] record = Json.bytes(Map.of("a", "text".repeat(100)));

        assertThat(new ResultProjection(AnswerMemory.forPart(), 1_300, 0).apply(record, shape))
                .hasSizeGreaterThan(1_200);
        assertThatThrownBy(() -> new ResultProjection(AnswerMemory.forPart(), 1_300, 200).apply(record, shape))
                .hasMessageContaining("MAX_GRAPHQL_RESPONSE_SIZE");
    }

    private static List<PlannedField> plan(String query, String variables) {
        GraphQlRequest request = new GraphQlRequest(query, null, Json.read(variables), true, 0);
        GraphQlPlanner planner = new GraphQlPlanner(
                SCHEMA,
                GraphQlLimits.from(new Settings(Map.of())),
                new Scope(Database.DEFAULT, Catalogs.ADMIN),
                Rendering.PLAIN);
        Document document = Documents.validated(SCHEMA.schema(), query);
        return planner.plan(Documents.resolved(SCHEMA.schema(), document, request), MissingNode.getInstance());
    }
}
