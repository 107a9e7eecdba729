package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.plinth.core.schema.Action;

/** The moments at which a hook may run. */
public enum HookEvent {
    @JsonProperty("beforeCreate")
    BEFORE_CREATE,
    @JsonProperty("beforeUpdate")
    BEFORE_UPDATE,
    @JsonProperty("beforeDelete")
    BEFORE_DELETE,
    @JsonProperty("afterCreate")
    AFTER_CREATE,
    @JsonProperty("afterUpdate")
    AFTER_UPDATE,
    @JsonProperty("afterDelete")
    AFTER_DELETE;

    public boolean isBefore() {
        return this == BEFORE_CREATE || this == BEFORE_UPDATE || this == BEFORE_DELETE;
    }

    public Action action() {
        return switch (this) {
            case BEFORE_CREATE, AFTER_CREATE -> Action.CREATE;
            case BEFORE_UPDATE, AFTER_UPDATE -> Action.UPDATE;
            case BEFORE_DELETE, AFTER_DELETE -> Action.DELETE;
        };
    }
}
