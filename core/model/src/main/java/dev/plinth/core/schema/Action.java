package dev.plinth.core.schema;

import java.util.Locale;

/** What a caller may do to a table's rows; each has a rule. */
public enum Action {
    LIST,
    VIEW,
    CREATE,
    UPDATE,
    DELETE;

    public String verb() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The key of this action's rule in a schema: {@code listRule}. */
    public String ruleName() {
        return verb() + "Rule";
    }
}
