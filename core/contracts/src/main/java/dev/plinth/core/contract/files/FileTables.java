package dev.plinth.core.contract.files;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import java.util.UUID;
import java.util.function.Function;

/** The system tables of file storage. */
public final class FileTables {
    public static final String FILES = "file_definition";
    public static final String FILENAME = "filename";
    public static final String MIMETYPE = "mimetype";
    public static final String FILESIZE = "filesize";
    public static final String SHA256 = "sha256";
    public static final String IS_PUBLIC = "isPublic";
    public static final String STORAGE_KEY = "storageKey";
    public static final String FOLDER = "folder";
    public static final String UPLOADED_BY = "uploadedBy";

    /** Every blob is named here from before its first byte until a file record claims it, and again afterwards. */
    public static final String LOOSE_BLOBS = "_loose_blobs";

    /** While a row here has not expired, no blob is deleted. */
    public static final String HOLDS = "_blob_holds";

    public static final String UPLOADS = "_resumable_uploads";

    /** A column of the three tables above. */
    public static final String EXPIRES_AT = "expiresAt";

    private FileTables() {}

    public static Table files(Catalog catalog) {
        return catalog.find(Database.SYSTEM, FILES).orElseThrow();
    }

    public static boolean isFiles(Table table) {
        return table.database().equals(Database.SYSTEM) && table.name().equals(FILES);
    }

    /** The bytes that a row of the files table describes. */
    public static Blob blobOf(Table files, RowMatcher.Subject row) {
        Function<String, Object> value =
                name -> requireNonNull(row.value(files.column(name).orElseThrow()));
        return new Blob((UUID) value.apply(STORAGE_KEY), (Long) value.apply(FILESIZE), (String) value.apply(SHA256));
    }
}
