package dev.plinth.schema.edit;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.filter.FilterPaths;
import dev.plinth.core.filter.Names;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TimeToLive;
import dev.plinth.core.schema.View;
import dev.plinth.store.schema.ViewDialect;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Carries renames into everything that refers to a field by name. What an edit has itself rewritten is left alone,
 * since it already speaks of the new names.
 */
final class Renames {
    private final Catalog before;
    private final Catalog after;
    private final ViewDialect dialect;

    Renames(Catalog before, Catalog after, ViewDialect dialect) {
        this.before = before;
        this.after = after;
        this.dialect = dialect;
    }

    TableDefinition follow(TableDefinition table) {
        return before.definition(table.id()).map(old -> follow(old, table)).orElse(table);
    }

    private TableDefinition follow(TableDefinition old, TableDefinition table) {
        long id = table.id();
        Map<Action, String> rows = new EnumMap<>(Action.class);
        table.rules()
                .rows()
                .forEach((action, rule) ->
                        rows.put(action, filter(id, rule, old.rules().rows().get(action))));
        Rules rules = new Rules(
                rows,
                byRole(id, table.rules().fieldRules(), old.rules().fieldRules()),
                byRole(id, table.rules().fieldEditRules(), old.rules().fieldEditRules()));
        TimeToLive ttl = table.ttl();
        return table.withFields(
                        table.columns().stream()
                                .map(column -> column(old, column))
                                .toList(),
                        table.relations())
                .withDependents(
                        table.indexes().stream()
                                .map(index -> index.id() < before.nextId()
                                        ? new Index(
                                                index.id(), fields(id, index.fields()), index.unique(), index.label())
                                        : index)
                                .toList(),
                        rules,
                        table.views().stream()
                                .map(view -> old.views().contains(view) ? view(table, view) : view)
                                .toList(),
                        ttl != null && ttl.equals(old.ttl())
                                ? new TimeToLive(field(id, ttl.column()), ttl.after())
                                : ttl);
    }

    private Column column(TableDefinition old, Column column) {
        if (column.readRule() == null && column.writeRule() == null) {
            return column;
        }
        return old.columns().stream()
                .filter(was -> was.id() == column.id())
                .findFirst()
                .map(was -> column.withRules(
                        filter(old.id(), column.readRule(), was.readRule()),
                        filter(old.id(), column.writeRule(), was.writeRule())))
                .orElse(column);
    }

    private View view(TableDefinition table, View view) {
        long id = table.id();
        String rule = filter(id, view.rule(), view.rule());
        return switch (view) {
            case View.Saved saved ->
                new View.Saved(
                        saved.slug(),
                        rule,
                        filter(id, saved.filter(), saved.filter()),
                        sort(id, saved.sort()),
                        saved.page(),
                        saved.perPage());
            case View.Sql sql ->
                new View.Sql(sql.slug(), rule, dialect.followRenames(sql.sql(), table.database(), before, after));
        };
    }

    private @Nullable String sort(long tableId, @Nullable String sort) {
        List<SortKey> keys = SortKey.parse(sort);
        List<SortKey> renamed = keys.stream()
                .map(key -> new SortKey(path(tableId, key.path()), key.descending()))
                .toList();
        return renamed.equals(keys)
                ? sort
                : renamed.stream()
                        .map(key -> (key.descending() ? "-" : "") + Names.spell(key.path()))
                        .collect(joining(","));
    }

    private @Nullable Map<String, List<String>> byRole(
            long tableId, @Nullable Map<String, List<String>> given, @Nullable Map<String, List<String>> old) {
        if (given == null || old == null) {
            return given;
        }
        Map<String, List<String>> renamed = new LinkedHashMap<>();
        given.forEach(
                (role, fields) -> renamed.put(role, fields.equals(old.get(role)) ? fields(tableId, fields) : fields));
        return renamed;
    }

    private @Nullable String filter(long tableId, @Nullable String filter, @Nullable String old) {
        if (filter == null || !filter.equals(old)) {
            return filter;
        }
        return FilterPaths.respell(filter, new FilterPaths.Respelling() {
            @Override
            public List<String> field(List<String> path) {
                return path(tableId, path);
            }

            @Override
            public List<String> variable(Operand.Variable variable) {
                long root = variable.source() == Operand.Variable.Source.AUTH
                        ? before.find(Database.SYSTEM, SystemTables.USERS)
                                .orElseThrow()
                                .id()
                        : tableId;
                return path(root, variable.path());
            }
        });
    }

    private List<String> fields(long tableId, List<String> names) {
        return names.stream().map(name -> field(tableId, name)).toList();
    }

    private List<String> path(long tableId, List<String> path) {
        List<String> renamed = new ArrayList<>(List.of(field(tableId, path.getFirst())));
        List<String> rest = path.subList(1, path.size());
        Optional<Link> link = before.table(tableId).link(path.getFirst());
        renamed.addAll(link.isPresent() && !rest.isEmpty() ? path(link.get().targetId(), rest) : rest);
        return renamed;
    }

    /** A field that is gone keeps its name, for the check that follows to refuse. */
    private String field(long tableId, String name) {
        if (after.definition(tableId).isEmpty()) {
            return name;
        }
        Table old = before.table(tableId);
        Table now = after.table(tableId);
        return old.link(name)
                .flatMap(was -> now.links().stream()
                        .filter(link -> link.relation().id() == was.relation().id() && link.owning() == was.owning())
                        .map(Link::name)
                        .findFirst())
                .or(() -> old.column(name)
                        .flatMap(was -> now.columns().stream()
                                .filter(column -> column.id() == was.id())
                                .map(Column::name)
                                .findFirst()))
                .orElse(name);
    }
}
