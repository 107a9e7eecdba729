package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Table;
import dev.plinth.schema.document.DocumentNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@code default-data.json}: the records of a first start, in an order in which each finds those it refers to. */
final class DefaultData {
    private final Map<String, List<DocumentNode>> records = new LinkedHashMap<>();
    private final DocumentNode file;

    /** Refuses a malformed file. */
    DefaultData(DocumentNode file) {
        this.file = file;
        for (String table : file.keys()) {
            DocumentNode given = file.get(table);
            List<DocumentNode> items = given.json().isObject() ? List.of(given) : given.items();
            items.forEach(DocumentNode::object);
            records.put(table, items);
        }
    }

    List<DataWrite> writes(Catalog catalog) {
        Map<Long, Table> waiting = new LinkedHashMap<>();
        records.keySet()
                .forEach(name -> DataWrite.table(catalog, name, file.get(name))
                        .ifPresent(table -> waiting.put(table.id(), table)));
        List<DataWrite> writes = new ArrayList<>();
        List<DataWrite> links = new ArrayList<>();
        while (!waiting.isEmpty()) {
            Table table = next(waiting);
            for (DocumentNode record : records.getOrDefault(table.name(), List.of())) {
                DataWrite.refuseSecrets(catalog, table, record);
                ObjectNode values = record.object().deepCopy();
                postpone(table, values, waiting.keySet()).ifPresent(later -> links.add(new DataWrite(later, record)));
                writes.add(new DataWrite(
                        table.definition().singleRecord()
                                ? new Write.UpdateWhere(table.name(), Filter.EVERYTHING, values, null)
                                : new Write.Create(table.name(), values, Selection.NOTHING),
                        record));
            }
            waiting.remove(table.id());
        }
        writes.addAll(links);
        return writes;
    }

    /** The first table that refers to no waiting one; in a cycle, the first whose references can be made later. */
    private static Table next(Map<Long, Table> waiting) {
        return first(waiting, link -> link.owning() || link.relation().storage() instanceof Relation.Junction)
                .or(() -> first(waiting, DefaultData::isRequired))
                .orElseGet(() -> waiting.values().iterator().next());
    }

    private static Optional<Table> first(Map<Long, Table> waiting, Predicate<Link> counts) {
        return waiting.values().stream()
                .filter(table -> table.links().stream()
                        .filter(counts)
                        .noneMatch(link -> link.targetId() != table.id() && waiting.containsKey(link.targetId())))
                .findFirst();
    }

    /** Takes out of a record the relations to tables still unwritten, its own included, if it has a key to be found by. */
    private static Optional<Write> postpone(Table table, ObjectNode values, Set<Long> unwritten) {
        if (!table.key().stream().allMatch(column -> values.hasNonNull(column.name()))) {
            return Optional.empty();
        }
        ObjectNode later = Json.object();
        for (Link link : table.links()) {
            if (unwritten.contains(link.targetId()) && !isRequired(link)) {
                Stream.concat(Stream.of(link.name()), table.columnBehind(link.name()).map(Column::name).stream())
                        .filter(values::hasNonNull)
                        .forEach(field -> later.set(field, values.remove(field)));
            }
        }
        Filter byKey = new Filter.And(table.key().stream()
                .map(column -> Filter.where(column.name(), Operator.EQUAL, values.get(column.name())))
                .toList());
        return later.isEmpty()
                ? Optional.empty()
                : Optional.of(new Write.UpdateWhere(table.name(), byKey, later, null));
    }

    private static boolean isRequired(Link link) {
        return link instanceof Link.Reference reference
                && !reference.join().from().nullable();
    }
}
