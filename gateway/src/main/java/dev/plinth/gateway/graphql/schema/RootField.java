package dev.plinth.gateway.graphql.schema;

import dev.plinth.core.schema.Action;
import graphql.language.OperationDefinition.Operation;

/** What a field of {@code Query}, {@code Mutation} or {@code Subscription} does, and to which table. */
public record RootField(Kind kind, RecordType type) {
    public enum Kind {
        LIST(Action.LIST),
        BY_ID(Action.VIEW),
        AGGREGATE(Action.LIST),
        SEARCH(Action.LIST),
        CREATE(Action.CREATE),
        UPDATE(Action.UPDATE),
        DELETE(Action.DELETE),
        CHANGES(Action.LIST);

        private final Action action;

        Kind(Action action) {
            this.action = action;
        }

        Action action() {
            return action;
        }

        Operation operation() {
            return switch (this) {
                case LIST, BY_ID, AGGREGATE, SEARCH -> Operation.QUERY;
                case CREATE, UPDATE, DELETE -> Operation.MUTATION;
                case CHANGES -> Operation.SUBSCRIPTION;
            };
        }
    }
}
