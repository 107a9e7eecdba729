package dev.plinth.core.contract.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The records of files, which the query engine serves under the rules of {@link FileAccess}. */
public final class FileRecordsContract {
    /** Refuses, before any bytes are taken, a caller whom the create rule cannot let in, and a bad name or folder. */
    public static final Endpoint<Uploader, Nothing> ADMIT =
            Endpoint.read("query.files.admit", Uploader.class, Nothing.class);

    /** Makes the record if it meets the create rule, and in the same transaction claims its loose blob. */
    public static final Endpoint<Create, FileRecord> CREATE =
            Endpoint.of("query.files.create", Create.class, FileRecord.class);

    public static final Endpoint<FileRef, FileRecord> GET =
            Endpoint.read("query.files.get", FileRef.class, FileRecord.class);

    public static final Endpoint<Update, FileRecord> UPDATE =
            Endpoint.of("query.files.update", Update.class, FileRecord.class);

    public static final Endpoint<FileRef, Nothing> DELETE =
            Endpoint.of("query.files.delete", FileRef.class, Nothing.class);

    private FileRecordsContract() {}

    /** @param details null when they are yet to come */
    public record Uploader(Caller caller, @Nullable FileDetails details) {}

    /** @param mimetype the type that the file will be served as */
    public record Create(Caller caller, UUID id, FileDetails details, String mimetype, Blob blob) {}

    public record Update(FileRef file, ObjectNode values) {}

    /** A file, and who is asking for it. Files belong to no one database. */
    public record FileRef(Caller caller, String id) {}
}
