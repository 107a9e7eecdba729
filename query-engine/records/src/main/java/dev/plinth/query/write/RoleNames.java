package dev.plinth.query.write;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.View;
import dev.plinth.store.write.Row;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Rules know a role by its name. Renaming one that they name would change, unseen, who may do what. */
final class RoleNames {
    private RoleNames() {}

    static void checkRename(PreparedWrite draft, Row stored) {
        Table table = draft.table();
        if (!table.database().equals(Database.SYSTEM) || !table.name().equals(SystemTables.ROLES)) {
            return;
        }
        Column column = table.column("name").orElseThrow();
        if (draft.input().has(column)
                && stored.value(column) instanceof String name
                && !name.equals(draft.input().value(column))) {
            List<String> users = usersOf(draft.access(), name);
            if (!users.isEmpty()) {
                throw ErrorCode.CONFLICT.because("The role \"" + name + "\" is named by " + String.join(", ", users)
                        + ". Change that first, and then rename the role.");
            }
        }
    }

    private static List<String> usersOf(Access access, String role) {
        Stream<String> databases = access.catalog().databases().stream()
                .filter(database -> database.roles() != null && database.roles().contains(role))
                .map(database -> "the database " + database.name());
        Stream<String> tables = access.catalog().definitions().stream()
                .filter(table -> inFieldRules(table.rules(), role)
                        || rules(table).anyMatch(rule -> names(Filters.parseRule(rule, access.limits()), role)))
                .map(table -> "the rules of " + table.name());
        return Stream.concat(databases, tables).toList();
    }

    private static boolean inFieldRules(Rules rules, String role) {
        return Stream.of(rules.fieldRules(), rules.fieldEditRules())
                .anyMatch(byRole -> byRole != null && byRole.containsKey(role));
    }

    private static Stream<String> rules(TableDefinition table) {
        return Stream.of(
                        table.rules().rows().values().stream(),
                        table.columns().stream().flatMap(column -> Stream.of(column.readRule(), column.writeRule())),
                        table.views().stream().map(View::rule))
                .flatMap(rules -> rules)
                .filter(Objects::nonNull);
    }

    private static boolean names(Filter filter, String role) {
        return switch (filter) {
            case Filter.And and -> and.parts().stream().anyMatch(part -> names(part, role));
            case Filter.Or or -> or.parts().stream().anyMatch(part -> names(part, role));
            case Filter.Not not -> names(not.filter(), role);
            case Filter.At at -> names(at.filter(), role);
            case Filter.Quantified quantified -> names(quantified.filter(), role);
            case Filter.Test _ -> false;
            case Filter.Given given ->
                given.variable().path().equals(List.of(SystemTables.ROLE, "name"))
                        && given.operand() instanceof Operand.Literal(JsonNode value)
                        && (value.isArray() ? value.valueStream() : Stream.of(value))
                                .anyMatch(item -> role.equals(item.textValue()));
        };
    }
}
