package dev.plinth.query.write;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.files.FileAccess;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is special about writing files. A {@code file} column takes only a file that the writer may read, and a file's
 * own record is made by its upload alone.
 */
final class FileLinks {
    private final Transaction transaction;
    private final Map<Access, Map<Object, Column>> linked = new LinkedHashMap<>();

    FileLinks(Transaction transaction) {
        this.transaction = transaction;
    }

    /** @param current null when the row is being created */
    void add(PreparedWrite draft, @Nullable Row current) {
        if (FileTables.isFiles(draft.table())) {
            guardRecord(draft, current);
        }
        for (Column column : draft.table().columns()) {
            Object id = column.type() == ColumnType.FILE ? draft.input().value(column) : null;
            if (id != null && !draft.isKnownToKeep(column, current)) {
                linked.computeIfAbsent(draft.access(), _ -> new LinkedHashMap<>())
                        .put(id, column);
            }
        }
    }

    /** The files stay locked, so that none is deleted before this write can be seen by whoever deletes it. */
    void verify() {
        linked.forEach((access, wanted) -> {
            Table files = FileTables.files(access.catalog());
            Condition where =
                    Condition.and(Condition.in(files.key().getFirst(), wanted.keySet()), FileAccess.readable(access));
            transaction
                    .lock(files, where, Transaction.Intent.UPDATE, wanted.size(), _ -> false)
                    .forEach(file -> wanted.remove(file.key().getFirst()));
            wanted.values().stream().findFirst().ifPresent(column -> {
                throw ErrorCode.FOREIGN_KEY_VIOLATION
                        .because("\"" + column.name() + "\" names a file that does not exist.")
                        .with("fields", Json.tree(List.of(column.name())));
            });
        });
    }

    private static void guardRecord(PreparedWrite draft, @Nullable Row current) {
        if (draft.access().caller().isService()) {
            return;
        }
        if (current == null) {
            throw ErrorCode.INVALID_REQUEST.because("A file's record is made by uploading it: POST /api/files.");
        }
        Column uploader = draft.table().columnBehind(FileTables.UPLOADED_BY).orElseThrow();
        boolean nested = draft.input().parents().stream()
                .anyMatch(parent -> parent.link().name().equals(FileTables.UPLOADED_BY));
        if (nested || (draft.input().has(uploader) && !draft.isKnownToKeep(uploader, current))) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"" + FileTables.UPLOADED_BY + "\" cannot be changed once the record exists.")
                    .with("field", FileTables.UPLOADED_BY);
        }
    }
}
