package dev.plinth.gateway.graphql.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.TypeHandler.GraphQlType;
import graphql.GraphQLContext;
import graphql.execution.CoercedVariables;
import graphql.language.ArrayValue;
import graphql.language.BooleanValue;
import graphql.language.EnumValue;
import graphql.language.FloatValue;
import graphql.language.IntValue;
import graphql.language.ObjectValue;
import graphql.language.StringValue;
import graphql.language.Value;
import graphql.language.VariableReference;
import graphql.schema.Coercing;
import graphql.schema.GraphQLScalarType;
import graphql.schema.GraphQLType;
import graphql.schema.idl.ScalarInfo;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The scalars of columns. Ours carry JSON untouched, never through a double, and leave it to the engine to check. */
final class ExactScalars {
    private static final Map<String, GraphQLScalarType> BY_NAME = scalars();

    static final GraphQLScalarType JSON = named(ColumnType.JSON.handler().graphQlType());

    private ExactScalars() {}

    static GraphQLType of(Column column) {
        GraphQlType type = column.handler().graphQlType();
        return type.list() ? GraphQlDefinitions.listOf(named(type)) : named(type);
    }

    static Set<String> names() {
        return BY_NAME.keySet();
    }

    private static GraphQLScalarType named(GraphQlType type) {
        return requireNonNull(BY_NAME.get(type.scalar()));
    }

    private static Map<String, GraphQLScalarType> scalars() {
        Map<String, GraphQLScalarType> scalars = new HashMap<>();
        ScalarInfo.GRAPHQL_SPECIFICATION_SCALARS.forEach(standard -> scalars.put(standard.getName(), standard));
        for (ColumnType columnType : ColumnType.values()) {
            GraphQlType type = columnType.handler().graphQlType();
            scalars.computeIfAbsent(type.scalar(), name -> scalar(name, requireNonNull(type.description())));
        }
        return Map.copyOf(scalars);
    }

    private static GraphQLScalarType scalar(String name, String description) {
        return GraphQLScalarType.newScalar()
                .name(name)
                .description(description)
                .coercing(new Untouched())
                .build();
    }

    /** Only takes input: values go out as the engine rendered them. */
    private static final class Untouched implements Coercing<Object, Object> {
        @Override
        public Object parseValue(Object input, GraphQLContext context, Locale locale) {
            return input;
        }

        @Override
        public JsonNode parseLiteral(
                Value<?> input, CoercedVariables variables, GraphQLContext context, Locale locale) {
            return json(input, variables);
        }

        private static JsonNode json(Value<?> literal, CoercedVariables variables) {
            return switch (literal) {
                case StringValue text -> TextNode.valueOf(text.getValue());
                case EnumValue word -> TextNode.valueOf(word.getName());
                case IntValue number -> Json.MAPPER.getNodeFactory().numberNode(number.getValue());
                case FloatValue number -> DecimalNode.valueOf(number.getValue());
                case BooleanValue flag -> BooleanNode.valueOf(flag.isValue());
                case ArrayValue array -> array(array, variables);
                case ObjectValue object -> object(object, variables);
                case VariableReference variable -> Json.MAPPER.valueToTree(variables.get(variable.getName()));
                default -> NullNode.getInstance();
            };
        }

        private static JsonNode array(ArrayValue literal, CoercedVariables variables) {
            ArrayNode array = Json.array();
            literal.getValues().forEach(item -> array.add(json(item, variables)));
            return array;
        }

        /** As in an input object, a key whose variable was not sent is absent, which is not the same as null. */
        private static JsonNode object(ObjectValue literal, CoercedVariables variables) {
            ObjectNode object = Json.object();
            literal.getObjectFields().stream()
                    .filter(field -> !(field.getValue() instanceof VariableReference variable)
                            || variables.containsKey(variable.getName()))
                    .forEach(field -> object.set(field.getName(), json(field.getValue(), variables)));
            return object;
        }
    }
}
