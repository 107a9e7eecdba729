package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.Values;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The keys in the many-to-many relations that some rows own: as they are now, by one query for each relation, and as
 * they were, by undoing what the transaction did to the junction.
 */
final class Memberships {
    private static final int KEY_BYTES = 40;

    private final List<OfRelation> relations = new ArrayList<>();

    private record OfRelation(Link.Through link, Map<Object, Set<Object>> now, Map<Object, Set<Object>> before) {}

    /** A junction row that the transaction has added or removed. */
    record Edit(Row row, boolean added) {}

    /** @param edits those of a relation, by its id, in the order in which they were made */
    Memberships(Reader reader, Limits limits, List<Row> rows, Function<Long, List<Edit>> edits) {
        for (Link link : rows.getFirst().table().links()) {
            if (link instanceof Link.Through through && through.owning()) {
                Map<Object, Set<Object>> now = load(reader, limits, through, rows);
                relations.add(new OfRelation(
                        through,
                        now,
                        undone(
                                through,
                                now,
                                ofOwners(through, edits.apply(link.relation().id()), rows))));
            }
        }
    }

    static boolean areOwnedBy(Table table) {
        return table.links().stream().anyMatch(link -> link instanceof Link.Through through && through.owning());
    }

    /** About what the row's members add to its event. */
    long bytes(Row row) {
        long members = 0;
        for (OfRelation relation : relations) {
            members +=
                    relation.now().getOrDefault(row.key().getFirst(), Set.of()).size();
            members += relation.before()
                    .getOrDefault(row.key().getFirst(), Set.of())
                    .size();
        }
        return members * KEY_BYTES;
    }

    /** Adds to an open JSON object a field for each relation, named by its id. */
    void writeNow(Row row, JsonGenerator out) throws IOException {
        for (OfRelation relation : relations) {
            write(relation.link(), relation.now().getOrDefault(row.key().getFirst(), Set.of()), out);
        }
    }

    /** The same for the time before, for each relation that has changed, or else for all. */
    void writeBefore(Row row, boolean onlyChanged, JsonGenerator out) throws IOException {
        for (OfRelation relation : relations) {
            Set<Object> changedFrom = relation.before().get(row.key().getFirst());
            if (changedFrom != null || !onlyChanged) {
                write(relation.link(), requireNonNullElse(changedFrom, Set.of()), out);
            }
        }
    }

    private static void write(Link.Through link, Set<Object> keys, JsonGenerator out) throws IOException {
        out.writeFieldId(link.relation().id());
        out.writeStartArray();
        for (Object key : keys) {
            Values.write(link.far().from(), key, false, out);
        }
        out.writeEndArray();
    }

    private static List<Edit> ofOwners(Link.Through link, List<Edit> edits, List<Row> owners) {
        Set<Object> keys = owners.stream().map(row -> row.key().getFirst()).collect(Collectors.toSet());
        return edits.stream()
                .filter(edit -> keys.contains(edit.row().value(link.near().to())))
                .toList();
    }

    /** Holds only the owners whose set was edited. */
    private static Map<Object, Set<Object>> undone(Link.Through link, Map<Object, Set<Object>> now, List<Edit> edits) {
        Map<Object, Set<Object>> before = new HashMap<>();
        for (Edit edit : edits.reversed()) {
            Set<Object> keys = before.computeIfAbsent(
                    requireNonNull(edit.row().value(link.near().to())),
                    owner -> sorted(link, now.getOrDefault(owner, Set.of())));
            Object key = requireNonNull(edit.row().value(link.far().from()));
            if (edit.added()) {
                keys.remove(key);
            } else {
                keys.add(key);
            }
        }
        return before;
    }

    private static Set<Object> sorted(Link.Through link, Set<Object> keys) {
        Set<Object> sorted =
                new TreeSet<>((left, right) -> Values.compare(link.far().from().kind(), left, right));
        sorted.addAll(keys);
        return sorted;
    }

    private static Map<Object, Set<Object>> load(Reader reader, Limits limits, Link.Through link, List<Row> rows) {
        List<Column> columns = List.of(link.near().to(), link.far().from());
        Table junction = new Table(
                TableDefinition.derived(
                        link.relation().id(), 0, link.near().target(), TableDefinition.Kind.JUNCTION, columns),
                columns,
                List.of(),
                List.of());
        Condition owned = Condition.in(
                link.near().to(), rows.stream().map(row -> row.key().getFirst()).collect(Collectors.toSet()));
        List<Object[]> pairs = reader.select(Select.columns(junction, columns, owned, limits.rowsPerWrite() + 1)
                        .byKey())
                .await();
        RowStore.requireWithinLimit(limits, pairs.size());
        return pairs.stream()
                .collect(Collectors.groupingBy(
                        pair -> pair[0],
                        Collectors.mapping(pair -> pair[1], Collectors.toCollection(LinkedHashSet::new))));
    }
}
