package dev.plinth.core.schema;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Who besides admins may use a table.
 *
 * @param rows each action's filter, in either form; empty for anyone, and absent for admins only
 * @param fieldRules the fields that each role may read, {@code "*"} standing for the others; null for no narrowing
 * @param fieldEditRules the same for writing
 */
public record Rules(
        Map<Action, String> rows,
        @Nullable Map<String, List<String>> fieldRules,
        @Nullable Map<String, List<String>> fieldEditRules) {

    public static final Rules ADMINS_ONLY = new Rules(Map.of(), null, null);

    public Rules {
        rows = Collections.unmodifiableMap(new TreeMap<>(rows));
    }
}
