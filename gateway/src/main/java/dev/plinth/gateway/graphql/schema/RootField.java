package dev.plinth.gateway.graphql.schema;

import dev.plinth.core.schema.Action;

/** What a field of {@code Query} or {@code Mutation} does, and to which table. */
public record RootField(Kind kind, RecordType type) {
    public enum Kind {
        LIST(Action.LIST),
        BY_ID(Action.VIEW),
        AGGREGATE(Action.LIST),
        CREATE(Action.CREATE),
        UPDATE(Action.UPDATE),
        DELETE(Action.DELETE);

        private final Action action;

        Kind(Action action) {
            this.action = action;
        }

        Action action() {
            return action;
        }

        boolean writes() {
            return action != Action.LIST && action != Action.VIEW;
        }
    }
}
