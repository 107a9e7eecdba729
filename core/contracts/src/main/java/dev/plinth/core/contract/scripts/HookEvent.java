package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.annotation.JsonProperty;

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
    AFTER_DELETE
}
