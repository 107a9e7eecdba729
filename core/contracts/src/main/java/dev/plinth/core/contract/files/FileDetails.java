package dev.plinth.core.contract.files;

import dev.plinth.core.error.ErrorCode;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an uploader says about a file.
 *
 * @param mimetype as declared; null when none was
 * @param folder the id of a folder
 * @param tusMetadata the {@code Upload-Metadata} header as it was given, or empty if none was; null for a form, and for
 *     a resumable upload that an earlier release began
 */
public record FileDetails(
        String filename,
        @Nullable String mimetype,
        @Nullable String folder,
        boolean isPublic,
        @Nullable String tusMetadata) {
    /** Reads the fields of a form, or the metadata of a resumable upload. */
    public static FileDetails of(@Nullable String filename, @Nullable String mimetype, Map<String, String> fields) {
        String folder = fields.getOrDefault(FileTables.FOLDER, "").strip();
        boolean isPublic =
                switch (fields.getOrDefault(FileTables.IS_PUBLIC, "").strip().toLowerCase(Locale.ROOT)) {
                    case "true", "1", "on" -> true;
                    case "false", "0", "" -> false;
                    default -> throw ErrorCode.INVALID_VALUE.because("\"isPublic\" must be true or false.");
                };
        return new FileDetails(
                filename == null || filename.isEmpty() ? "file" : filename,
                mimetype,
                folder.isEmpty() ? null : folder,
                isPublic,
                null);
    }

    public FileDetails withTusMetadata(String header) {
        return new FileDetails(filename, mimetype, folder, isPublic, header);
    }
}
