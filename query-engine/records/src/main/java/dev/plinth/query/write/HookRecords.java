package dev.plinth.query.write;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.store.write.Row;
import org.jspecify.annotations.Nullable;

/** Records as hooks see them, and what hooks changed as the write path takes it. */
final class HookRecords {
    private final RowStore rows;
    private final AccountWrites accounts;

    HookRecords(RowStore rows, AccountWrites accounts) {
        this.rows = rows;
        this.accounts = accounts;
    }

    /** Every column but secrets and vectors. A foreign key goes by the name of its relation. */
    ObjectNode of(Row row) {
        ObjectNode record = Json.object();
        for (Column column : row.table().columns()) {
            if (column.kind() != ValueKind.VECTOR) {
                put(record, row.table(), column, rows.valueOf(row, column));
            }
        }
        return record;
    }

    /** What a write gives, laid over the record that it changes, if any. */
    ObjectNode of(RecordInput input, @Nullable ObjectNode previous) {
        ObjectNode record = previous == null ? Json.object() : Json.object().setAll(previous);
        input.columns().forEach(column -> put(record, input.table(), column, input.value(column)));
        input.parents()
                .forEach(parent ->
                        record.set(parent.link().name(), parent.nested().record()));
        for (RecordInput.Members members : input.members()) {
            ArrayNode items = record.putArray(members.link().name());
            members.records().forEach(nested -> items.add(nested.record()));
            members.keys().forEach(key -> items.add(Json.tree(key.getFirst())));
        }
        return record;
    }

    /** An admin wrote the hook, so what it sets is read with an admin's rights. */
    void apply(HookContract.Edit edit, PreparedWrite draft) {
        RecordInput input = draft.input();
        edit.removed().forEach(input::remove);
        if (edit.set().isEmpty()) {
            return;
        }
        Access admin = draft.access().unrestricted();
        RecordInput changes = new RecordInputReader(admin, input.table(), false).read(edit.set());
        accounts.hashPassword(admin.caller(), changes);
        edit.set().fieldNames().forEachRemaining(input::remove);
        changes.columns().forEach(column -> input.link(column, changes.value(column)));
        input.increments().addAll(changes.increments());
        input.parents().addAll(changes.parents());
        input.members().addAll(changes.members());
    }

    private static void put(ObjectNode record, Table table, Column column, @Nullable Object value) {
        if (column.audience() != Column.Audience.SYSTEM) {
            record.set(table.referenceOn(column).map(Link::name).orElse(column.name()), Values.toJson(column, value));
        }
    }
}
