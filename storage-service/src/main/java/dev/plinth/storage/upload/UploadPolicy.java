package dev.plinth.storage.upload;

import static dev.plinth.core.settings.SettingRegistry.FILE_TYPES;
import static dev.plinth.core.settings.SettingRegistry.UPLOAD_EXPIRY;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import io.vertx.core.http.MimeMapping;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What may be uploaded.
 *
 * @param types media types, each exact or like {@code image/*}; empty for all
 * @param expiry how long an upload may take, with all its pauses
 */
public record UploadPolicy(long mostBytes, List<String> types, Duration expiry) {
    private static final String UNKNOWN = "application/octet-stream";
    private static final String NAME = "[a-z0-9][a-z0-9!#$&^_.+-]{0,126}";
    private static final Pattern TYPE = Pattern.compile(NAME + "/" + NAME);

    public static UploadPolicy from(Settings settings) {
        List<String> types = settings.get(FILE_TYPES).stream()
                .map(type -> type.toLowerCase(Locale.ROOT))
                .toList();
        if (!types.stream().allMatch(type -> type.matches(NAME + "/(\\*|" + NAME + ")"))) {
            throw settings.invalid(FILE_TYPES, "a list such as image/*,application/pdf");
        }
        return new UploadPolicy(Limits.from(settings).fileBytes(), types, settings.get(UPLOAD_EXPIRY));
    }

    /** The type that the file will be served as: the one declared, or else that of its extension. */
    String admitType(FileDetails file) {
        String declared = requireNonNullElse(file.mimetype(), "")
                .replaceFirst("(?s);.*", "")
                .strip()
                .toLowerCase(Locale.ROOT);
        String type = TYPE.matcher(declared).matches() && !declared.equals(UNKNOWN)
                ? declared
                : requireNonNullElse(
                        MimeMapping.mimeTypeForFilename(file.filename().toLowerCase(Locale.ROOT)), UNKNOWN);
        if (!types.isEmpty() && !types.contains(type) && !types.contains(type.replaceFirst("/.*", "/*"))) {
            throw ErrorCode.UNSUPPORTED_MEDIA_TYPE.because("The file is " + type + ", but this server takes only "
                    + String.join(", ", types) + " (FILE_TYPES).");
        }
        return type;
    }

    void admitSize(long bytes) {
        if (bytes > mostBytes) {
            throw ErrorCode.PAYLOAD_TOO_LARGE.because(
                    "The file is larger than " + mostBytes + " bytes (MAX_FILE_SIZE).");
        }
    }
}
