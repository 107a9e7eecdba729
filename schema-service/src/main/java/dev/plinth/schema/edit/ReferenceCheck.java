package dev.plinth.schema.edit;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.FilterPaths;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableDefinition.TimeToLive;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.schema.View;
import dev.plinth.core.settings.Limits;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Checks the parts of a table that refer to fields by name: indexes, rules, views, search and the time to live. */
final class ReferenceCheck {
    private static final int MOST_INDEX_FIELDS = 16;

    private final Catalog before;
    private final Catalog after;
    private final Limits limits;
    private final ViewValidator views;
    private final Consumer<String> warnings;

    ReferenceCheck(Catalog before, Catalog after, Limits limits, ViewValidator views, Consumer<String> warnings) {
        this.before = before;
        this.after = after;
        this.limits = limits;
        this.views = views;
        this.warnings = warnings;
    }

    /** @param givenViews the views as the edit left them, before they followed any rename */
    void run(TableDefinition definition, List<View> givenViews) {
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
            check(table, "embed of \"" + column.name() + "\"", () -> embedding(table, column));
        }
        for (View view : definition.views()) {
            check(table, "rule of the view " + view.slug(), () -> viewRule(table, view));
            check(table, "view " + view.slug(), () -> view(table, view, givenViews));
        }
        KeywordSearch search = definition.search();
        if (search != null) {
            check(table, "search", () -> search.fields().forEach(field -> searchable(table, field)));
        }
        check(table, "single record", () -> singleRecord(table));
        check(table, "ttl", () -> timeToLive(table, definition.ttl()));
    }

    private static void check(Table table, String part, Runnable check) {
        try {
            check.run();
        } catch (PlinthException broken) {
            if (broken.code() == ErrorCode.UNSUPPORTED) {
                throw broken.at("The " + part + " of " + table.name());
            }
            throw ErrorCode.INVALID_SCHEMA
                    .because("The " + part + " of " + table.name() + " would not work: " + broken.getMessage())
                    .with("table", table.name())
                    .with("part", part);
        }
    }

    private static void singleRecord(Table table) {
        boolean cascades = table.links().stream()
                .anyMatch(link -> link instanceof Link.Reference reference && reference.onDelete() == OnDelete.CASCADE);
        if (table.definition().singleRecord() && (cascades || table.definition().ttl() != null)) {
            throw ErrorCode.INVALID_SCHEMA.because("A ttl, or a relation with CASCADE, would delete it.");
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
        FilterPaths.respell(rule, UnaryOperator.identity(), variable -> {
            boolean ofCaller = variable.source() == Operand.Variable.Source.AUTH;
            requirePath(
                    ofCaller ? after.find(Database.SYSTEM, SystemTables.USERS).orElseThrow() : table,
                    after,
                    variable.path());
            return variable.path();
        });
    }

    static void requirePath(Table table, Catalog catalog, List<String> path) {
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

    private static void embedding(Table table, Column column) {
        VectorOptions.Embed embed = VectorOptions.of(column).embed();
        if (embed == null) {
            return;
        }
        if (column.encrypted() || !column.nullable() || !column.updatable()) {
            throw ErrorCode.INVALID_SCHEMA.because(
                    "The column is filled after its row is written, so it must be nullable, updatable and unencrypted.");
        }
        embed.from().forEach(field -> searchable(table, field));
    }

    private static void searchable(Table table, String field) {
        Column column = table.column(field)
                .filter(found -> found.audience() != Column.Audience.SYSTEM)
                .orElseThrow(() -> table.unknownField(field));
        if (column.encrypted() || column.kind() != ValueKind.TEXT) {
            throw ErrorCode.INVALID_SCHEMA.because("\"" + field + "\" is encrypted, or holds no text.");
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

    /** A view may be saved before what it names exists, but a change may not break one that works. */
    private void view(Table table, View view, List<View> given) {
        views.problem(after, table, view).ifPresent(problem -> {
            Optional<View> untouched = before.definition(table.id()).stream()
                    .flatMap(old -> old.views().stream())
                    .filter(old -> old.slug().equals(view.slug()) && given.contains(old))
                    .findFirst();
            if (untouched.isPresent()
                    ? views.problem(before, before.table(table.id()), untouched.get())
                            .isEmpty()
                    : problem.code() != ErrorCode.UNKNOWN_FIELD) {
                throw problem;
            }
            if (untouched.isEmpty()) {
                warnings.accept("The view " + view.slug() + " of " + table.name() + " will not work yet: "
                        + problem.getMessage());
            }
        });
    }

    /** An SQL view's rule is about the columns of its result, which are known only once the view works. */
    private void viewRule(Table table, View view) {
        if (view instanceof View.Sql) {
            Filters.parseRule(requireNonNullElse(view.rule(), ""), limits);
        } else {
            rule(table, view.rule());
        }
    }
}
