package dev.plinth.gateway.graphql.schema;

import graphql.Scalars;
import graphql.schema.GraphQLArgument;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLInputType;
import graphql.schema.GraphQLList;
import graphql.schema.GraphQLNonNull;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLOutputType;
import graphql.schema.GraphQLType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Short spellings of graphql-java's builders, and the arguments that several fields share. */
final class GraphQlDefinitions {
    static final GraphQLArgument FILTER = argument(
            "filter", ExactScalars.JSON, "An object such as `{views: {_gte: 100}}`, or text: `\"views >= 100\"`.");
    static final GraphQLArgument SORT =
            argument("sort", listOf(Scalars.GraphQLString), "Such as `[\"-views\", \"author.name\"]`.");
    static final GraphQLArgument PAGE = argument("page", Scalars.GraphQLInt, "From 1.");

    private GraphQlDefinitions() {}

    static GraphQLArgument limit(String description) {
        return argument("limit", Scalars.GraphQLInt, description);
    }

    static GraphQLArgument argument(String name, GraphQLInputType type, String description) {
        return GraphQLArgument.newArgument()
                .name(name)
                .type(type)
                .description(description)
                .build();
    }

    static GraphQLFieldDefinition field(
            String name, GraphQLOutputType type, @Nullable String description, GraphQLArgument... arguments) {
        return GraphQLFieldDefinition.newFieldDefinition()
                .name(name)
                .type(type)
                .description(description)
                .arguments(List.of(arguments))
                .build();
    }

    static GraphQLObjectType object(String name, @Nullable String description, List<GraphQLFieldDefinition> fields) {
        return GraphQLObjectType.newObject()
                .name(name)
                .description(description)
                .fields(fields)
                .build();
    }

    static GraphQLList listOf(GraphQLType item) {
        return GraphQLList.list(GraphQLNonNull.nonNull(item));
    }
}
