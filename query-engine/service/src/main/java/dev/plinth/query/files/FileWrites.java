package dev.plinth.query.files;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileAccess;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import dev.plinth.query.write.PreparedWrite;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Creates, changes and deletes the records of files. Every method blocks. */
final class FileWrites {
    /** What an uploader may change without any rule. */
    private static final Set<String> OWN_FIELDS = Set.of(FileTables.FILENAME, FileTables.FOLDER, FileTables.IS_PUBLIC);

    private final WriteSession session;
    private final Access access;
    private final Access service;
    private final Table files;

    FileWrites(WriteSession session, Access access) {
        this.session = session;
        this.access = access;
        this.service = new Access(access.catalog(), new Caller.Service(), access.limits(), access.now());
        this.files = FileTables.files(access.catalog());
    }

    /** Does not block. A rule that reads the body can be judged only once the file has come. */
    static void admit(Access access) {
        Table files = FileTables.files(access.catalog());
        AtomicBoolean readsBody = new AtomicBoolean();
        Condition rule = access.withBody(() -> {
                    readsBody.set(true);
                    return Json.object();
                })
                .rows(files, Action.CREATE);
        if (rule.isFalse() && !readsBody.get()) {
            throw mayNotUpload(access);
        }
    }

    /** Does not block. Refuses a name or a folder that {@link #create} would refuse once the file had come. */
    static Future<Nothing> check(Access access, Reader reader, FileDetails details) {
        Table files = FileTables.files(access.catalog());
        checked(files, FileTables.FILENAME, details.filename());
        if (details.folder() == null) {
            return Future.succeededFuture(Nothing.NOTHING);
        }
        Object folder = checked(files, FileTables.FOLDER, details.folder());
        Table folders = folders(access);
        return reader.count(
                        folders,
                        Condition.and(
                                RecordKeys.matching(folders, List.of(folder)), access.require(folders, Action.VIEW)))
                .map(found -> {
                    if (found == 0) {
                        throw noSuchFolder(folders);
                    }
                    return Nothing.NOTHING;
                });
    }

    Row create(FileRecordsContract.Create request) {
        claim(request.blob());
        return createStaged(request);
    }

    /** The note of staged bytes is not claimed, since a transaction that began before it was written may not see it. */
    Row createStaged(FileRecordsContract.Create request) {
        ObjectNode chosen = Json.object();
        if (request.details().folder() != null) {
            chosen.put(FileTables.FOLDER, request.details().folder());
        }
        if (request.details().isPublic()) {
            chosen.put(FileTables.IS_PUBLIC, true);
        }
        PreparedWrite draft = session.draft(service, files, valuesOf(request).setAll(chosen));
        Row row = session.create(List.of(draft)).getFirst();
        if (!FileTables.blobOf(files, row).equals(request.blob()) || !row.key().contains(request.id())) {
            throw ErrorCode.INVALID_VALUE.because("A hook may not change a file's id, size, hash or storage key.");
        }
        Access uploader = access.withBody(() -> asBody(row));
        if (!meets(files, row.key(), uploader.rows(files, Action.CREATE))) {
            throw mayNotUpload(access);
        }
        requireWritable(uploader, row, chosen);
        requireVisibleFolder(row);
        return row;
    }

    Row update(String id, ObjectNode values) {
        Row before = lock(id, Action.UPDATE, Transaction.Intent.UPDATE);
        boolean asUploader = isOwn(before)
                && !values.path(FileTables.FOLDER).isObject()
                && values.propertyStream().allMatch(field -> OWN_FIELDS.contains(field.getKey()));
        PreparedWrite draft = session.draft(asUploader ? service : access, files, values);
        Row after = session.update(List.of(new WriteSession.Revision(before, draft)))
                .getFirst();
        if (asUploader) {
            requireWritable(access.withBody(() -> values), after, values);
            if (!Objects.equals(folderOf(before), folderOf(after))) {
                requireVisibleFolder(after);
            }
        }
        return after;
    }

    void delete(String id) {
        Row row = lock(id, Action.DELETE, Transaction.Intent.DELETE);
        session.delete(isOwn(row) ? service : access, List.of(row));
    }

    /** A blob whose time has run out may be half swept already. */
    private void claim(Blob blob) {
        Table loose =
                access.catalog().find(Database.SYSTEM, FileTables.LOOSE_BLOBS).orElseThrow();
        Condition fresh = service.filter(
                loose,
                Filter.and(
                        Filter.where("id", Operator.EQUAL, blob.key()),
                        Filter.where(FileTables.EXPIRES_AT, Operator.GREATER, access.now())));
        List<Row> found = session.lock(loose, fresh, Transaction.Intent.DELETE);
        if (found.isEmpty()) {
            throw ErrorCode.CONFLICT.because("The upload took longer than UPLOAD_EXPIRY allows. Send the file again.");
        }
        session.delete(service, found);
    }

    private ObjectNode valuesOf(FileRecordsContract.Create request) {
        return Json.object()
                .put("id", request.id().toString())
                .put(FileTables.FILENAME, request.details().filename())
                .put(FileTables.MIMETYPE, request.mimetype())
                .put(FileTables.FILESIZE, request.blob().size())
                .put(FileTables.SHA256, request.blob().sha256())
                .put(FileTables.STORAGE_KEY, request.blob().key().toString())
                .put(
                        FileTables.UPLOADED_BY,
                        access.caller() instanceof Caller.Account account
                                        && !account.id().isEmpty()
                                ? account.id()
                                : null);
    }

    /** The stored row is what a rule reads as the body, so no other spelling of a value slips past it. */
    private ObjectNode asBody(Row row) {
        ObjectNode body = Json.object();
        for (Column column : files.columns()) {
            if (!column.encrypted()) {
                body.set(column.name(), Values.toJson(column, row.value(column)));
                files.referenceOn(column).ifPresent(link -> body.set(link.name(), body.get(column.name())));
            }
        }
        return body;
    }

    private Row lock(String id, Action action, Transaction.Intent intent) {
        Condition known = Condition.or(FileAccess.readable(access), access.rows(files, action));
        return session.lock(files, Condition.and(FileReads.withId(files, id), known), intent).stream()
                .findFirst()
                .orElseThrow(() -> RecordKeys.notFound(files, id));
    }

    private void requireWritable(Access writer, Row row, ObjectNode values) {
        FieldAccess fields = writer.fields(files);
        values.fieldNames().forEachRemaining(name -> {
            if (!meets(
                    files, row.key(), fields.writable(files.columnBehind(name).orElseThrow()))) {
                throw fields.forbidden("write", name);
            }
        });
    }

    private void requireVisibleFolder(Row row) {
        Object folder = folderOf(row);
        Table folders = folders(access);
        if (folder != null && !meets(folders, List.of(folder), access.require(folders, Action.VIEW))) {
            throw noSuchFolder(folders);
        }
    }

    private static Object checked(Table files, String field, String text) {
        return requireNonNull(Values.toStore(files.columnBehind(field).orElseThrow(), field, TextNode.valueOf(text)));
    }

    private static Table folders(Access access) {
        return access.catalog()
                .target(FileTables.files(access.catalog())
                        .link(FileTables.FOLDER)
                        .orElseThrow());
    }

    private static PlinthException noSuchFolder(Table folders) {
        return ErrorCode.FOREIGN_KEY_VIOLATION.because(
                "\"" + FileTables.FOLDER + "\" names a record of " + folders.name() + " that does not exist.");
    }

    private @Nullable Object folderOf(Row row) {
        return row.value(files.columnBehind(FileTables.FOLDER).orElseThrow());
    }

    private boolean isOwn(Row row) {
        return !access.caller().privileged() && RowMatcher.matches(FileAccess.own(access), row);
    }

    private boolean meets(Table table, List<Object> key, Condition condition) {
        return condition.isTrue()
                || session.reader()
                                .count(table, Condition.and(RecordKeys.matching(table, key), condition))
                                .await()
                        > 0;
    }

    private static PlinthException mayNotUpload(Access access) {
        return access.caller().mayNot("upload this file (see the createRule of " + FileTables.FILES + ")");
    }
}
