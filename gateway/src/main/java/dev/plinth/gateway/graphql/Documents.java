package dev.plinth.gateway.graphql;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphQL;
import graphql.GraphQLContext;
import graphql.GraphQLError;
import graphql.ParseAndValidate;
import graphql.execution.CoercedVariables;
import graphql.execution.RawVariables;
import graphql.execution.ValuesResolver;
import graphql.execution.preparsed.PreparsedDocumentEntry;
import graphql.language.Argument;
import graphql.language.Directive;
import graphql.language.Document;
import graphql.language.Node;
import graphql.language.NodeUtil;
import graphql.language.OperationDefinition;
import graphql.language.VariableReference;
import graphql.normalized.ExecutableNormalizedOperation;
import graphql.normalized.ExecutableNormalizedOperationFactory;
import graphql.parser.InvalidSyntaxException;
import graphql.parser.Parser;
import graphql.parser.ParserEnvironment;
import graphql.parser.ParserOptions;
import graphql.schema.GraphQLSchema;
import graphql.validation.GoodFaithIntrospectionExceeded;
import graphql.validation.QueryComplexityLimits;
import graphql.validation.ValidationError;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What graphql-java does for us: parse, validate, resolve fragments, directives and variables, and introspect. */
final class Documents {
    /** With fragments spread. It bounds the work that comes before the cost of an operation is known. */
    private static final int MOST_FIELDS = 5_000;

    private static final QueryComplexityLimits COMPLEXITY =
            QueryComplexityLimits.newLimits().maxFieldsCount(MOST_FIELDS).build();
    private static final Set<String> INTROSPECTION = Set.of("__schema", "__type");

    private Documents() {}

    /** Slow enough to keep off the event loop. */
    static Document validated(GraphQLSchema schema, String query) {
        return rejectingFindings(() -> {
            Document document = Parser.parse(ParserEnvironment.newParserEnvironment()
                    .document(new WholeCharacterReader(query))
                    .parserOptions(ParserOptions.getDefaultOperationParserOptions())
                    .locale(Locale.ENGLISH)
                    .build());
            List<ValidationError> findings =
                    ParseAndValidate.validate(schema, document, _ -> true, Locale.ENGLISH, COMPLEXITY);
            if (!findings.isEmpty()) {
                throw GraphQlErrors.rejecting(findings);
            }
            return document;
        });
    }

    /** The chosen operation as a plain tree of fields with their arguments' values. */
    static ExecutableNormalizedOperation resolved(GraphQLSchema schema, Document document, GraphQlRequest request) {
        return rejectingFindings(() -> {
            NodeUtil.GetOperationResult chosen = NodeUtil.getOperation(document, request.operationName());
            OperationDefinition operation = chosen.operationDefinition;
            if (operation.getOperation() == OperationDefinition.Operation.MUTATION && !request.mayWrite()) {
                throw ErrorCode.METHOD_NOT_ALLOWED.because("Send a mutation with POST.");
            }
            CoercedVariables variables = ValuesResolver.coerceVariableValues(
                    schema,
                    operation.getVariableDefinitions(),
                    RawVariables.of(request.variableValues()),
                    GraphQLContext.getDefault(),
                    Locale.ENGLISH);
            if (variables.toMap().containsValue(null)) {
                refuseNullConditions(null, operation, variables);
                chosen.fragmentsByName.values().forEach(fragment -> refuseNullConditions(null, fragment, variables));
            }
            ExecutableNormalizedOperation resolved =
                    ExecutableNormalizedOperationFactory.createExecutableNormalizedOperation(
                            schema, operation, chosen.fragmentsByName, variables);
            if (variables.toMap().size() < operation.getVariableDefinitions().size()) {
                UnsentVariables.refuseInFilters(resolved, variables);
            }
            return resolved;
        });
    }

    static boolean introspects(ExecutableNormalizedOperation operation) {
        return operation.getTopLevelFields().stream().anyMatch(field -> INTROSPECTION.contains(field.getName()));
    }

    /** Fields of tables come out null here, having no fetchers. Slow enough to keep off the event loop. */
    static JsonNode introspect(GraphQLSchema schema, Document document, GraphQlRequest request) {
        ExecutionResult result = GraphQL.newGraphQL(schema)
                .preparsedDocumentProvider(
                        (_, _) -> CompletableFuture.completedFuture(new PreparsedDocumentEntry(document)))
                .build()
                .execute(ExecutionInput.newExecutionInput(request.query())
                        .operationName(request.operationName())
                        .variables(request.variableValues()));
        if (!result.getErrors().isEmpty()) {
            throw GraphQlErrors.rejecting(result.getErrors());
        }
        return Json.tree(requireNonNull(result.<Object>getData()));
    }

    /** A default lets a nullable variable into {@code @skip} or {@code @include}, where graphql-java fails on null. */
    private static void refuseNullConditions(@Nullable Node<?> parent, Node<?> node, CoercedVariables variables) {
        if (parent instanceof Directive directive
                && node instanceof Argument condition
                && condition.getValue() instanceof VariableReference variable
                && variables.containsKey(variable.getName())
                && variables.get(variable.getName()) == null) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "The variable $" + variable.getName() + " of @" + directive.getName() + " cannot be null.");
        }
        node.getChildren().forEach(child -> refuseNullConditions(node, child, variables));
    }

    private static <T> T rejectingFindings(Supplier<T> work) {
        try {
            return work.get();
        } catch (InvalidSyntaxException malformed) {
            throw GraphQlErrors.rejecting(List.of(malformed.toInvalidSyntaxError()));
        } catch (GoodFaithIntrospectionExceeded excessive) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The introspection is too large, or repeats a field such as __type or" + " fields ("
                            + excessive.getMessage() + "). Ask for one at a time, or get /graphql-schema.");
        } catch (RuntimeException failure) {
            throw failure instanceof GraphQLError finding ? GraphQlErrors.rejecting(List.of(finding)) : failure;
        }
    }
}
