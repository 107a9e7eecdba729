package dev.plinth.gateway.graphql.schema;

import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.argument;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.field;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.listOf;
import static dev.plinth.gateway.graphql.schema.GraphQlDefinitions.object;
import static graphql.schema.GraphQLNonNull.nonNull;

import dev.plinth.gateway.visibility.VisibleTable;
import graphql.Scalars;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLTypeReference;
import java.util.List;

/** The root field that searches a table's indexes. Its arguments and its answer are those of the REST route. */
final class SearchField {
    private SearchField() {}

    static GraphQLFieldDefinition of(String name, VisibleTable table, GraphQLTypeReference record) {
        return field(
                name,
                hits(table, record),
                "The records of " + table.name() + " that are nearest to a vector, or best match some words.",
                argument("vector", listOf(Scalars.GraphQLFloat), "The vector to search near."),
                argument("text", Scalars.GraphQLString, "Text to embed, in place of a vector."),
                argument("like", Scalars.GraphQLID, "A record whose vector to use; it is left out of the results."),
                argument("query", Scalars.GraphQLString, "Keywords. With a vector too, the rankings are fused."),
                argument("column", Scalars.GraphQLString, "The vector column, if there are several."),
                GraphQlDefinitions.limit("10 by default."),
                argument("threshold", Scalars.GraphQLFloat, "The greatest distance."),
                GraphQlDefinitions.FILTER,
                argument("exact", Scalars.GraphQLBoolean, "True for a scan, false for the graph."),
                argument("targetRecall", Scalars.GraphQLFloat, "The share of the true neighbours to aim for."),
                argument("ef", Scalars.GraphQLInt, "The candidates that a walk of the graph keeps."),
                argument("probes", Scalars.GraphQLInt, "The lists of an ivf index that are scanned."),
                argument("mmr", ExactScalars.JSON, "`{fetchK: 40, lambda: 0.5}` picks results that differ."),
                argument("maxSim", ExactScalars.JSON, "`{vectors, column, fetchK}` rescores by many vectors."),
                argument("rrfK", Scalars.GraphQLInt, "60 by default."),
                argument("highlight", Scalars.GraphQLBoolean, "Whether to mark the keywords in `highlights`."));
    }

    private static GraphQLObjectType hits(VisibleTable table, GraphQLTypeReference record) {
        GraphQLObjectType hit = object(
                GraphQlNames.hitType(table),
                null,
                List.of(
                        field("record", nonNull(record), null),
                        field("distance", Scalars.GraphQLFloat, "Lower for nearer; null if only keywords found it."),
                        field("score", nonNull(Scalars.GraphQLFloat), "Higher for better."),
                        field("highlights", ExactScalars.JSON, "For each field, the passages that match, as HTML.")));
        return object(
                hit.getName() + "s",
                null,
                List.of(
                        field("results", nonNull(listOf(hit)), "Best first."),
                        field("count", nonNull(Scalars.GraphQLInt), null)));
    }
}
