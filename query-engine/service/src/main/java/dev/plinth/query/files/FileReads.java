package dev.plinth.query.files;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.contract.files.FileAccess;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.Values;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.UUID;
import java.util.function.Function;

/** Finds the record of a file that a caller may read. */
final class FileReads {
    private final Reader reader;
    private final FieldCipher cipher;

    FileReads(Reader reader, FieldCipher cipher) {
        this.reader = reader;
        this.cipher = cipher;
    }

    static Condition withId(Table files, String id) {
        return RecordKeys.matching(
                files, RecordKeys.parse(files, id).orElseThrow(() -> RecordKeys.notFound(files, id)));
    }

    Future<FileRecord> get(Access access, String id) {
        Table files = FileTables.files(access.catalog());
        Condition where = Condition.and(withId(files, id), FileAccess.readable(access));
        return reader.select(Select.columns(files, files.columns(), where, 1)).map(rows -> {
            if (rows.isEmpty()) {
                throw RecordKeys.notFound(files, id);
            }
            return describe(access, new Row(files, rows.getFirst()));
        });
    }

    FileRecord describe(Access access, Row row) {
        Table files = row.table();
        Function<String, Object> value =
                name -> requireNonNull(row.value(files.column(name).orElseThrow()));
        return new FileRecord(
                (UUID) row.key().getFirst(),
                (String) value.apply(FileTables.FILENAME),
                (String) value.apply(FileTables.MIMETYPE),
                (Boolean) value.apply(FileTables.IS_PUBLIC),
                (Instant) value.apply("createdAt"),
                FileTables.blobOf(files, row),
                shown(access.fields(files), row));
    }

    /** Leaves out what only another query could tell: many-to-many relations, and fields whose rule crosses one. */
    private ObjectNode shown(FieldAccess fields, Row row) {
        ObjectNode record = Json.object();
        for (String name : fields.defaults()) {
            row.table()
                    .columnBehind(name)
                    .filter(column -> holds(fields.readable(column), row))
                    .ifPresent(column ->
                            record.set(name, Values.toJson(column, cipher.open(row.table(), column, row::value))));
        }
        return record;
    }

    private static boolean holds(Condition condition, Row row) {
        return RowMatcher.staysInRow(condition) && RowMatcher.matches(condition, row);
    }
}
