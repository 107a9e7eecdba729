package dev.plinth.gateway.graphql;

import dev.plinth.core.error.ErrorCode;
import graphql.execution.CoercedVariables;
import graphql.language.Node;
import graphql.language.VariableReference;
import graphql.normalized.ExecutableNormalizedOperation;

/** GraphQL drops a key whose variable is not sent. A filter that lost a condition so would match more than was meant. */
final class UnsentVariables {
    private UnsentVariables() {}

    /** A variable that is the whole filter may be left out, as the argument itself may. */
    static void refuseInFilters(ExecutableNormalizedOperation operation, CoercedVariables variables) {
        operation.getNormalizedFieldToMergedField().values().stream()
                .flatMap(field -> field.getArguments().stream())
                .filter(argument -> argument.getName().equals("filter"))
                .forEach(argument -> refuseInside(argument.getValue(), variables));
    }

    private static void refuseInside(Node<?> value, CoercedVariables variables) {
        for (Node<?> part : value.getChildren()) {
            if (part instanceof VariableReference variable && !variables.containsKey(variable.getName())) {
                throw ErrorCode.INVALID_FILTER.because("The variable $" + variable.getName()
                        + " was not sent, but a filter compares with it. Send a value, or null.");
            }
            refuseInside(part, variables);
        }
    }
}
