package dev.plinth.gateway.graphql.schema;

import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.FILTER;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.PAGE;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.SORT;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.argument;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.field;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.limit;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.listOf;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.object;
import static graphql.schema.GraphQLNonNull.nonNull;
import static graphql.schema.GraphQLTypeReference.typeRef;

import dev.plinth.core.schema.Link;
import dev.plinth.gateway.visibility.IdentifierEscaper;
import dev.plinth.gateway.visibility.VisibleSchema;
import dev.plinth.gateway.visibility.VisibleTable;
import graphql.Scalars;
import graphql.schema.GraphQLArgument;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLInputObjectField;
import graphql.schema.GraphQLInputObjectType;
import graphql.schema.GraphQLInputType;
import graphql.schema.GraphQLList;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLOutputType;
import graphql.schema.GraphQLTypeReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types and root fields of one table. Every field but a key is nullable, since a rule may hide it in any row. */
final class TableTypes {
    private static final GraphQLArgument ID = argument(
            "id",
            nonNull(Scalars.GraphQLID),
            "The key. The parts of a composite one are joined by commas, or are the text of a JSON array.");
    private static final GraphQLArgument SEARCH =
            argument("search", Scalars.GraphQLString, "Words to find in the text columns.");
    private static final GraphQLObjectType META = object(
            "PageMeta",
            "Each count costs a query, and is made only when selected.",
            List.of(
                    field("totalCount", nonNull(Scalars.GraphQLInt), "The records that you may list."),
                    field("filterCount", nonNull(Scalars.GraphQLInt), "Those of them that match."),
                    field("nextCursor", Scalars.GraphQLString, "Null on the last page.")));

    private final VisibleSchema visible;
    private final RecordType type;
    private final VisibleTable table;
    private final GraphQLTypeReference self;
    private final GraphQLObjectType page;
    private final List<GraphQLArgument> input;

    TableTypes(VisibleSchema visible, RecordType type) {
        this.visible = visible;
        this.type = type;
        this.table = type.table();
        this.self = typeRef(GraphQlNames.recordType(table));
        this.page = pageType();
        // GraphQL has no input type without fields.
        this.input = type.inputs().isEmpty()
                ? List.of()
                : List.of(argument("input", inputType(), "A field that is left out keeps its value; null clears it."));
    }

    GraphQLObjectType recordType() {
        List<GraphQLFieldDefinition> fields = new ArrayList<>();
        type.columns().forEach((name, column) -> {
            GraphQLOutputType scalar = (GraphQLOutputType) ExactScalars.of(column);
            fields.add(field(name, column.primary() ? nonNull(scalar) : scalar, column.description()));
        });
        type.links().forEach((name, link) -> fields.add(relation(name, link)));
        return object(self.getName(), table.table().definition().description(), fields);
    }

    GraphQLFieldDefinition rootField(String name, RootField.Kind kind) {
        return switch (kind) {
            case LIST ->
                field(
                        name,
                        page,
                        "A page of " + table.name() + ".",
                        FILTER,
                        SORT,
                        PAGE,
                        limit("10 by default; 0 for all."),
                        SEARCH,
                        argument("cursor", Scalars.GraphQLString, "The `nextCursor` of the page before."));
            case BY_ID -> field(name, self, "One record of " + table.name() + ", or null.", ID);
            case AGGREGATE -> aggregate(name);
            case SEARCH -> SearchField.of(name, table, self);
            case CHANGES -> changes(name);
            case CREATE -> withInput(field(name, self, "Creates a record of " + table.name() + "."));
            case UPDATE ->
                withInput(field(
                        name,
                        self,
                        "Updates a record of " + table.name() + ".",
                        ID,
                        argument("increment", ExactScalars.JSON, "Amounts to add atomically: `{views: 1}`.")));
            case DELETE -> field(name, Scalars.GraphQLBoolean, "Deletes a record of " + table.name() + ".", ID);
        };
    }

    private GraphQLFieldDefinition aggregate(String name) {
        GraphQLList texts = listOf(Scalars.GraphQLString);
        return field(
                name,
                listOf(ExactScalars.JSON),
                "One object for each group of " + table.name() + ", keyed as `groupBy` and `aggregate` are spelled.",
                argument("groupBy", texts, "Such as `[\"author.name\", \"month(createdAt)\"]`."),
                argument("aggregate", texts, "Such as `[\"sum(total)\"]`; `count()` by default."),
                FILTER,
                SORT,
                PAGE,
                limit("All groups by default."),
                SEARCH);
    }

    private GraphQLFieldDefinition changes(String name) {
        GraphQLObjectType change = object(
                GraphQlNames.changeType(table),
                null,
                List.of(
                        field("id", nonNull(Scalars.GraphQLID), "The event's own id, for `since`."),
                        field(
                                "action",
                                nonNull(Scalars.GraphQLString),
                                "`create`, `update`, `delete`, or `leave` for a record that no longer matches."),
                        field("data", nonNull(self), "After a `leave`, only its key.")));
        return field(
                name,
                change,
                "The changes to " + table.name() + ".",
                FILTER,
                argument("since", Scalars.GraphQLString, "Resumes after this event."));
    }

    private GraphQLFieldDefinition relation(String name, Link link) {
        GraphQLTypeReference target = typeRef(GraphQlNames.recordType(visible.target(link)));
        String description = link.owning() ? link.relation().description() : null;
        return link.toMany()
                ? field(
                        name,
                        listOf(target),
                        description,
                        FILTER,
                        SORT,
                        PAGE,
                        limit("For each parent; all by default."))
                : field(name, target, description);
    }

    private GraphQLObjectType pageType() {
        return object(
                GraphQlNames.pageType(table),
                null,
                List.of(field("data", nonNull(listOf(self)), null), field("meta", nonNull(META), null)));
    }

    private GraphQLFieldDefinition withInput(GraphQLFieldDefinition field) {
        return field.transform(builder -> builder.arguments(input));
    }

    private GraphQLInputObjectType inputType() {
        GraphQLInputObjectType.Builder builder =
                GraphQLInputObjectType.newInputObject().name(GraphQlNames.inputType(table));
        table.writable()
                .forEach(column -> builder.field(
                        inputField(column.name(), (GraphQLInputType) ExactScalars.of(column), column.description())));
        table.linkable()
                .forEach(link -> builder.field(inputField(
                        link.name(),
                        ExactScalars.JSON,
                        link.toMany()
                                ? "An array of ids, `{id}`s and objects to create, which replaces the set."
                                : "An id, `{id}`, an object to create, or null.")));
        return builder.build();
    }

    private static GraphQLInputObjectField inputField(
            String name, GraphQLInputType fieldType, @Nullable String description) {
        return GraphQLInputObjectField.newInputObjectField()
                .name(IdentifierEscaper.of(name))
                .type(fieldType)
                .description(description)
                .build();
    }
}
