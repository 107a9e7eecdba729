package dev.plinth.schema.edit;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.FilterPaths;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TimeToLive;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.schema.View;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.schema.ViewDialect;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks the parts of a table that refer to fields by name: indexes, rules, views and the time to live. */
final class ReferenceCheck {
    private static final int MOST_INDEX_FIELDS = 16;

    private final Catalog before;
    private final Catalog after;
    private final Limits limits;
    private final ViewDialect dialect;
    private final Consumer<String> warnings;

    ReferenceCheck(Catalog before, Catalog after, Limits limits, ViewDialect dialect, Consumer<String> warnings) {
        this.before = before;
        this.after = after;
        this.limits = limits;
        this.dialect = dialect;
        this.warnings = warnings;
    }

    void run(TableDefinition definition) {
        Table table = after.table(definition.id());
        for (Index index : definition.indexes()) {
            check(
                    table,
                    (index.unique() ? "unique " : "index ") + (index.label() == null ? "" : index.label() + " ") + "("
                            + String.join(", ", index.fields()) + ")",
                    () -> index(table, index));
        }
        definition.rules().rows().forEach((action, rule) -> check(table, action.ruleName(), () -> rule(table, rule)));
        check(table, "fieldRules", () -> fieldNames(table, definition.rules().fieldRules()));
        check(
                table,
                "fieldEditRules",
                () -> fieldNames(table, definition.rules().fieldEditRules()));
        for (Column column : definition.columns()) {
            check(table, "readRule for \"" + column.name() + "\"", () -> rule(table, column.readRule()));
            check(table, "writeRule for \"" + column.name() + "\"", () -> rule(table, column.writeRule()));
        }
        for (View view : definition.views()) {
            check(table, "rule of the view " + view.slug(), () -> rule(table, view.rule()));
            check(table, "view " + view.slug(), () -> view(table, view));
        }
        check(table, "ttl", () -> timeToLive(table, definition.ttl()));
    }

    private static void check(Table table, String part, Runnable check) {
        try {
            check.run();
        } catch (PlinthException broken) {
            throw ErrorCode.INVALID_SCHEMA
                    .because("The " + part + " of " + table.name() + " would not work: " + broken.getMessage())
                    .with("table", table.name())
                    .with("part", part);
        }
    }

    private static void index(Table table, Index index) {
        List<Column> columns = index.fields().stream()
                .map(field -> table.columnBehind(field).orElseThrow(() -> table.unknownField(field)))
                .toList();
        if (columns.isEmpty()
                || columns.size() > MOST_INDEX_FIELDS
                || Set.copyOf(columns).size() < columns.size()) {
            throw ErrorCode.INVALID_SCHEMA.because("It needs 1 to " + MOST_INDEX_FIELDS + " different fields.");
        }
        for (Column column : columns) {
            if (column.encrypted() || !column.kind().isOrdered()) {
                throw ErrorCode.INVALID_SCHEMA.because(
                        "\"" + column.name() + "\" is encrypted, or its values have no order.");
            }
        }
    }

    private void rule(Table table, @Nullable String rule) {
        if (rule == null || rule.isEmpty()) {
            return;
        }
        new Access(after, new Caller.Anonymous(), limits, Instant.EPOCH).rule(table, rule);
        FilterPaths.respell(rule, new FilterPaths.Respelling() {
            @Override
            public List<String> field(List<String> path) {
                return path;
            }

            @Override
            public List<String> variable(Operand.Variable variable) {
                requirePath(
                        variable.source() == Operand.Variable.Source.AUTH
                                ? after.find(Database.SYSTEM, SystemTables.USERS)
                                        .orElseThrow()
                                : table,
                        after,
                        variable.path());
                return variable.path();
            }
        });
    }

    private static void requirePath(Table table, Catalog catalog, List<String> path) {
        Optional<Link> link = table.link(path.getFirst());
        if (link.isEmpty()) {
            Column column = table.column(path.getFirst()).orElseThrow(() -> table.unknownField(path.getFirst()));
            if (column.audience() == Column.Audience.SYSTEM || (path.size() > 1 && column.kind() != ValueKind.JSON)) {
                throw table.unknownField(String.join(".", path));
            }
        } else if (path.size() > 1) {
            requirePath(catalog.target(link.get()), catalog, path.subList(1, path.size()));
        }
    }

    private static void fieldNames(Table table, @Nullable Map<String, List<String>> byRole) {
        if (byRole != null) {
            byRole.values().stream()
                    .flatMap(List::stream)
                    .filter(name -> !name.equals("*"))
                    .forEach(name -> requirePath(table, Catalog.EMPTY, List.of(name)));
        }
    }

    private static void timeToLive(Table table, @Nullable TimeToLive ttl) {
        if (ttl != null) {
            Column column = table.column(ttl.column()).orElseThrow(() -> table.unknownField(ttl.column()));
            if (column.storedKind() != ValueKind.INSTANT && column.storedKind() != ValueKind.DATE) {
                throw ErrorCode.INVALID_SCHEMA.because("\"" + column.name() + "\" holds no time.");
            }
        }
    }

    /** A view may be saved before what it names exists, but a change may not take that away from one that works. */
    private void view(Table table, View view) {
        Optional<String> missing = missingFrom(after, table, view);
        if (missing.isEmpty()) {
            return;
        }
        Optional<View> old = before.definition(table.id()).stream()
                .flatMap(was -> was.views().stream())
                .filter(was -> was.slug().equals(view.slug()))
                .findFirst();
        boolean worked = old.filter(was ->
                        missingFrom(before, before.table(table.id()), was).isEmpty())
                .isPresent();
        if (worked
                && missingFrom(before, before.table(table.id()), view)
                        .filter(missing.get()::equals)
                        .isEmpty()) {
            throw ErrorCode.INVALID_SCHEMA.because(missing.get());
        }
        if (!old.equals(Optional.of(view))) {
            warnings.accept("The view " + view.slug() + " of " + table.name() + " will not work yet: " + missing.get());
        }
    }

    /** Throws when the view is malformed. */
    private Optional<String> missingFrom(Catalog catalog, Table table, View view) {
        return switch (view) {
            case View.Sql sql -> dialect.missingFrom(sql.sql(), table.database(), catalog);
            case View.Saved saved -> {
                Filter filter = Filters.parse(saved.filter(), limits);
                List<SortKey> sort = SortKey.parse(saved.sort());
                try {
                    new Access(catalog, new Caller.Anonymous(), limits, Instant.EPOCH)
                            .unrestricted()
                            .filter(table, filter);
                    sort.forEach(key -> requirePath(table, catalog, key.path()));
                    yield Optional.empty();
                } catch (PlinthException unfit) {
                    yield Optional.of(unfit.getMessage());
                }
            }
        };
    }
}
