package dev.plinth.gateway.graphql.plan;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.graphql.schema.RootField;
import graphql.normalized.ExecutableNormalizedField;
import graphql.normalized.ExecutableNormalizedOperation;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the root fields of one operation into requests to the engine, refusing an operation that asks too much. */
public final class GraphQlPlanner {
    private static final int DEFAULT_LIMIT = 10;

    private final GeneratedSchema schema;
    private final Limits limits;
    private final Scope scope;
    private final Rendering rendering;
    private final Cost cost;

    public GraphQlPlanner(GeneratedSchema schema, GraphQlLimits limits, Scope scope, Rendering rendering) {
        this.schema = schema;
        this.limits = limits.general();
        this.scope = scope;
        this.rendering = rendering;
        this.cost = new Cost(limits);
    }

    /** @param introspected the values of the root fields that ask about the schema, by their keys */
    public List<PlannedField> plan(ExecutableNormalizedOperation operation, JsonNode introspected) {

        return operation.getTopLevelFields().stream()
                .map(field -> schema.rootField(operation.getOperation(), field.getName())
                        .map(root -> step(field, root))
                        .orElseGet(() -> known(field, introspected)))
                .toList();
    }

    private static PlannedField known(ExecutableNormalizedField field, JsonNode introspected) {
        JsonNode value = field.getName().equals(SelectionPlan.TYPE_NAME)
                ? TextNode.valueOf(field.getSingleObjectTypeName())
                : requireNonNullElse(introspected.get(field.getResultKey()), NullNode.getInstance());
        return new PlannedField(field.getResultKey(), new PlannedField.Known(Json.bytes(value)), ResultShape.AS_IT_IS);
    }

    private PlannedField step(ExecutableNormalizedField field, RootField root) {
        cost.addRootField();
        String key = field.getResultKey();
        String table = root.type().table().name();
        Arguments arguments = new Arguments(field.getResolvedArguments(), limits);
        SelectionPlan records = new SelectionPlan(schema, limits, cost, root.type());
        ResultShape shape = switch (root.kind()) {
            case LIST -> page(field, records, arguments.limit(DEFAULT_LIMIT));
            case BY_ID, CREATE, UPDATE -> records.add(field, 1);
            case CHANGES ->
                fields(field, part -> part.getName().equals("data") ? records.add(part, 1) : ResultShape.AS_IT_IS);
            case SEARCH -> hits(field, records, arguments.limit(DEFAULT_LIMIT));
            case AGGREGATE, DELETE -> ResultShape.AS_IT_IS;
        };
        Selection selection = records.selection();
        PlannedField.Source source = switch (root.kind()) {
            case LIST -> listing(table, arguments, selection, counts(field));
            case BY_ID -> new PlannedField.Lookup(new GetRequest(scope, table, arguments.id(), selection, rendering));
            case CHANGES ->
                new PlannedField.Watching(
                        root.type().table().table(),
                        arguments.filter(),
                        arguments.text("since"),
                        new Selection(List.of(), selection.expansions()));
            case SEARCH ->
                new PlannedField.Searching(
                        new SearchContract.OfTable(scope, table, arguments.search(selection), rendering));
            case AGGREGATE -> aggregation(table, arguments);
            case CREATE -> writing(new Write.Create(table, arguments.record(root.type()), selection));
            case UPDATE ->
                writing(new Write.Update(table, arguments.id(), arguments.record(root.type()), null, selection));
            case DELETE -> writing(new Write.Delete(table, arguments.id(), null));
        };
        return new PlannedField(key, source, shape);
    }

    private ResultShape page(ExecutableNormalizedField page, SelectionPlan records, int limit) {
        int expected = limit == Query.UNLIMITED ? limits.perPage() : Math.min(limit, limits.perPage());
        return fields(
                page,
                part -> part.getName().equals("data")
                        ? records.add(part, expected)
                        : fields(part, _ -> ResultShape.AS_IT_IS));
    }

    private ResultShape hits(ExecutableNormalizedField hits, SelectionPlan records, int limit) {
        int expected = Math.clamp(limit, 1, limits.perPage());
        return fields(
                hits,
                part -> part.getName().equals("results")
                        ? fields(
                                part,
                                key -> key.getName().equals("record")
                                        ? records.add(key, expected)
                                        : ResultShape.AS_IT_IS)
                        : ResultShape.AS_IT_IS);
    }

    private static ResultShape fields(
            ExecutableNormalizedField parent, Function<ExecutableNormalizedField, ResultShape> shape) {
        return new ResultShape.Fields(parent.getChildren().stream()
                .map(field -> field.getName().equals(SelectionPlan.TYPE_NAME)
                        ? ResultShape.Member.typeName(field)
                        : new ResultShape.Member(field.getResultKey(), field.getName(), shape.apply(field)))
                .toList());
    }

    private static Set<ListRequest.Count> counts(ExecutableNormalizedField page) {
        return page.getChildren().stream()
                .filter(part -> part.getName().equals("meta"))
                .flatMap(meta -> meta.getChildren().stream())
                .flatMap(field -> switch (field.getName()) {
                    case "totalCount" -> Stream.of(ListRequest.Count.TOTAL);
                    case "filterCount" -> Stream.of(ListRequest.Count.FILTERED);
                    default -> Stream.<ListRequest.Count>empty();
                })
                .collect(Collectors.toSet());
    }

    private PlannedField.Source listing(
            String table, Arguments arguments, Selection selection, Set<ListRequest.Count> counts) {
        Query query = arguments.query(selection, arguments.limit(DEFAULT_LIMIT));
        return new PlannedField.Listing(new ListRequest(
                scope, table, query, arguments.text("cursor"), arguments.text("search"), counts, rendering));
    }

    private PlannedField.Source aggregation(String table, Arguments arguments) {
        List<String> measures = arguments.texts("aggregate");
        int limit = arguments.limit(0);
        return new PlannedField.Aggregation(new AggregateRequest(
                scope,
                table,
                arguments.filter(),
                arguments.text("search"),
                arguments.texts("groupBy"),
                measures.isEmpty() ? List.of("count()") : measures,
                arguments.texts("sort"),
                arguments.offset(limit),
                limit,
                rendering));
    }

    private PlannedField.Source writing(Write write) {
        return new PlannedField.Writing(new WriteRequest(scope, List.of(write), false, rendering, null));
    }
}
