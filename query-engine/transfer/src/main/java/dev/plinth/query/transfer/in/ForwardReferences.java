package dev.plinth.query.transfer.in;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import dev.plinth.query.formats.read.FileRow;
import dev.plinth.query.transfer.in.RecordMapping.PendingRecord;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lets a row name a record of its own table that comes later in the file. Such a row is first written without those
 * relations, which a second pass sets. Only one bit is remembered for each row.
 */
final class ForwardReferences {
    private final WriteSession session;
    private final Table table;
    private final boolean seesOwnBatch;
    private final List<String> keyNames;
    private final List<String> parentNames = new ArrayList<>();
    private final List<String> setNames = new ArrayList<>();
    private final Set<String> secondPassNames = new HashSet<>();
    private final BitSet postponed = new BitSet();
    private boolean anyRequired;

    ForwardReferences(WriteSession session, Access access, RecordMapping mapping) {
        this.session = session;
        this.table = mapping.table();
        // Under a view rule, a parent is checked before the batch is written.
        this.seesOwnBatch = access.rows(table, Action.VIEW).isTrue();
        this.keyNames = table.key().size() == 1 ? mapping.namesOf(table.key().getFirst()) : List.of();
        table.links().stream()
                .filter(link -> link.targetId() == table.id() && !keyNames.isEmpty())
                .forEach(link -> consider(link, mapping));
        Stream.of(keyNames, parentNames, setNames).forEach(secondPassNames::addAll);
        table.columns().stream().filter(Column::keptByClock).forEach(column -> secondPassNames.add(column.name()));
    }

    /** Whether the file gives a parent that no record can be without, even for a while. */
    boolean anyRequired() {
        return anyRequired;
    }

    boolean anyPostponed() {
        return !postponed.isEmpty();
    }

    boolean isPostponed(int ordinal) {
        return postponed.get(ordinal);
    }

    /** Takes out of the batch's records the relations that cannot be written yet. */
    void postpone(List<PendingRecord> batch) {
        if (parentNames.isEmpty() && setNames.isEmpty()) {
            return;
        }
        Set<Object> known = stored(batch);
        for (PendingRecord entry : batch) {
            List<Object> own = keys(entry, keyNames);
            if (seesOwnBatch) {
                known.addAll(own);
            }
            boolean hasSet = setNames.stream().map(entry.record()::path).anyMatch(set -> !set.isEmpty());
            if (!own.isEmpty() && (hasSet || !known.containsAll(keys(entry, parentNames)))) {
                entry.record().remove(parentNames).remove(setNames);
                postponed.set(entry.ordinal());
            }
        }
    }

    void keepOnlyReferences(PendingRecord entry) {
        entry.record().retain(secondPassNames);
    }

    private void consider(Link link, RecordMapping mapping) {
        if (link instanceof Link.Reference reference) {
            Column column = reference.join().from();
            if (column.nullable()) {
                parentNames.addAll(mapping.namesOf(column));
            } else {
                anyRequired |= !mapping.namesOf(column).isEmpty();
            }
        } else if (link.toMany() && mapping.gives(link.name())) {
            setNames.add(link.name());
        }
    }

    /** Which of the batch's parents the table has by now. */
    private Set<Object> stored(List<PendingRecord> batch) {
        List<Object> parents = batch.stream()
                .flatMap(entry -> keys(entry, parentNames).stream())
                .distinct()
                .toList();
        return session.lockAll(table, Condition.in(table.key().getFirst(), parents), Transaction.Intent.UPDATE).stream()
                .map(row -> row.key().getFirst())
                .collect(Collectors.toCollection(HashSet::new));
    }

    private List<Object> keys(PendingRecord entry, List<String> names) {
        Column key = table.key().getFirst();
        return names.stream()
                .map(entry.record()::path)
                .map(value ->
                        value.isObject() && value.size() == 1 ? value.elements().next() : value)
                .filter(FileRow::isFilled)
                .flatMap(value -> Values.tryToCompare(key, value).stream())
                .toList();
    }
}
