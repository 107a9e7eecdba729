package dev.plinth.gateway.graphql.schema;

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
import graphql.GraphQLContext;
import graphql.Scalars;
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
import java.util.Locale;
import java.util.UUID;

/** The scalars of columns. Ours carry JSON untouched, never through a double, and leave it to the engine to check. */
final class ExactScalars {
    static final GraphQLScalarType JSON = scalar("JSON", "Any JSON value.");

    private static final String AS_TEXT =
            " A number or a string comes in; a number goes out, or a string under " + "`Prefer: big-numbers=string`.";
    private static final GraphQLScalarType BIG_INT = scalar("BigInt", "A 64-bit integer." + AS_TEXT);
    private static final GraphQLScalarType DECIMAL = scalar("Decimal", "An exact decimal number." + AS_TEXT);
    private static final GraphQLScalarType DATE = scalar("Date", "A day, as 2024-12-31.");
    private static final GraphQLScalarType DATE_TIME =
            scalar("DateTime", "An instant in ISO 8601. One without an offset is in UTC.");

    private ExactScalars() {}

    static GraphQLType of(Column column) {
        return switch (column.kind()) {
            case INTEGER -> column.type() == ColumnType.INT ? Scalars.GraphQLInt : BIG_INT;
            case FLOAT -> Scalars.GraphQLFloat;
            case DECIMAL -> DECIMAL;
            case BOOLEAN -> Scalars.GraphQLBoolean;
            case TEXT -> Scalars.GraphQLString;
            case UUID -> Scalars.GraphQLID;
            case DATE -> DATE;
            case INSTANT -> DATE_TIME;
            case CHOICES -> GraphQlDefinitions.listOf(Scalars.GraphQLString);
            case JSON -> JSON;
            case VECTOR -> GraphQlDefinitions.listOf(Scalars.GraphQLFloat);
        };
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
