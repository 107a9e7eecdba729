package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Rules;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rule keys of a table, which both formats share. */
public final class RulesDocument {
    public static final List<String> KEYS = Stream.concat(
                    Arrays.stream(Action.values()).map(Action::ruleName), Stream.of("fieldRules", "fieldEditRules"))
            .toList();

    private RulesDocument() {}

    public static ObjectNode write(Rules rules) {
        ObjectNode json = Json.object();
        for (Action action : Action.values()) {
            json.put(action.ruleName(), rules.rows().get(action));
        }
        json.set("fieldRules", rules.fieldRules() == null ? null : Json.tree(rules.fieldRules()));
        return json.set("fieldEditRules", rules.fieldEditRules() == null ? null : Json.tree(rules.fieldEditRules()));
    }

    public static Rules read(DocumentNode table) {
        Map<Action, String> rows = new EnumMap<>(Action.class);
        for (Action action : Action.values()) {
            String rule = table.get(action.ruleName()).filterOrNull();
            if (rule != null) {
                rows.put(action, rule.isBlank() ? "" : rule);
            }
        }
        return new Rules(rows, byRole(table.get("fieldRules")), byRole(table.get("fieldEditRules")));
    }

    private static @Nullable Map<String, List<String>> byRole(DocumentNode input) {
        if (input.isAbsent()) {
            return null;
        }
        Map<String, List<String>> fields = new LinkedHashMap<>();
        input.keys().forEach(role -> fields.put(role, input.get(role).texts()));
        return fields;
    }
}
