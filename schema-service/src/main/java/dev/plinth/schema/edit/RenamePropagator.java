package dev.plinth.schema.edit;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.filter.FilterPaths;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableDefinition.TimeToLive;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.schema.View;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries renames into everything that refers to a field by name. What an edit has itself rewritten is left alone,
 * since it already speaks of the new names.
 */
final class RenamePropagator {
    private final Catalog before;
    private final Catalog after;
    private final ViewValidator views;

    RenamePropagator(Catalog before, Catalog after, ViewValidator views) {
        this.before = before;
        this.after = after;
        this.views = views;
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
        KeywordSearch search = table.search();
        return table.withSearch(
                        search != null
                                        && old.search() != null
                                        && search.fields().equals(old.search().fields())
                                ? search.withFields(fields(id, search.fields()))
                                : search)
                .withFields(
                        table.columns().stream()
                                .map(column -> embedding(old, column(old, column)))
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

    private Column embedding(TableDefinition old, Column column) {
        VectorOptions options = VectorOptions.of(column);
        VectorOptions.Embed embed = options.embed();
        if (embed == null
                || old.columns().stream()
                        .filter(was -> was.id() == column.id())
                        .map(was -> VectorOptions.of(was).embed())
                        .noneMatch(was -> was != null && was.from().equals(embed.from()))) {
            return column;
        }
        VectorOptions.Embed renamed = new VectorOptions.Embed(fields(old.id(), embed.from()), embed.model());
        return column.withOptions(ColumnOptions.ofVector(column.options().dimensions(), options.withEmbed(renamed)));
    }

    private View view(TableDefinition table, View view) {
        long id = table.id();
        return switch (view) {
            case View.Saved saved ->
                new View.Saved(
                        saved.slug(),
                        filter(id, saved.rule(), saved.rule()),
                        filter(id, saved.filter(), saved.filter()),
                        sort(id, saved.sort()),
                        saved.page(),
                        saved.perPage());
            case View.Sql sql -> sqlView(table, sql);
        };
    }

    /** Its rule speaks of the columns of its result, which keep their places. */
    private View sqlView(TableDefinition table, View.Sql old) {
        View.Sql view = new View.Sql(
                old.slug(),
                old.rule(),
                SqlRenames.follow(old.sql(), views.parse(before, table.database(), old), after, this::field));
        if (old.rule() == null) {
            return view;
        }
        List<String> oldNames = views.resultColumns(before, before.table(table.id()), old);
        List<String> newNames = views.resultColumns(after, after.table(table.id()), view);
        UnaryOperator<List<String>> fields = path -> {
            int place = oldNames.size() == newNames.size() ? oldNames.indexOf(path.getFirst()) : -1;
            return place < 0
                    ? path
                    : Stream.concat(
                                    Stream.of(newNames.get(place)),
                                    path.stream().skip(1))
                            .toList();
        };
        return new View.Sql(view.slug(), respell(old.rule(), fields), view.sql());
    }

    private @Nullable String sort(long tableId, @Nullable String sort) {
        List<SortKey> keys = SortKey.parse(sort);
        List<SortKey> renamed = keys.stream()
                .map(key -> new SortKey(path(tableId, key.path()), key.descending()))
                .toList();
        return renamed.equals(keys)
                ? sort
                : renamed.stream()
                        .map(key -> (key.descending() ? "-" : "") + PathSyntax.spell(key.path()))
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
        return filter == null || !filter.equals(old) ? filter : respell(filter, path -> path(tableId, path));
    }

    private String respell(String filter, UnaryOperator<List<String>> fields) {
        long accounts =
                before.find(Database.SYSTEM, SystemTables.USERS).orElseThrow().id();
        return FilterPaths.respell(
                filter,
                fields,
                variable -> variable.source() == Operand.Variable.Source.AUTH
                        ? path(accounts, variable.path())
                        : fields.apply(variable.path()));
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
