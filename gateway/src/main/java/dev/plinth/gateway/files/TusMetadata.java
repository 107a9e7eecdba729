package dev.plinth.gateway.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The {@code Upload-Metadata} header of tus: pairs of a key and a base64 value, between commas. */
final class TusMetadata {
    private TusMetadata() {}

    /** Takes {@code filename} and {@code filetype}, or Uppy's {@code name} and {@code type}. Clients add keys at will. */
    static FileDetails read(@Nullable String header) {
        Map<String, String> values = new HashMap<>();
        for (String pair : requireNonNullElse(header, "").split(",", -1)) {
            String[] parts = pair.strip().split(" +", 2);
            values.put(parts[0], parts.length == 1 ? "" : decode(parts[1]));
        }
        return FileDetails.of(
                        values.getOrDefault("filename", values.get("name")),
                        values.getOrDefault("filetype", values.get("type")),
                        values)
                .withTusMetadata(requireNonNullElse(header, ""));
    }

    /** As it was given, which may be empty. An earlier release kept only the keys that it knew. */
    static String write(FileDetails details) {
        if (details.tusMetadata() != null) {
            return details.tusMetadata();
        }
        Map<String, @Nullable String> values = new LinkedHashMap<>();
        values.put("filename", details.filename());
        values.put("filetype", details.mimetype());
        values.put(FileTables.FOLDER, details.folder());
        values.put(FileTables.IS_PUBLIC, details.isPublic() ? "true" : null);
        StringJoiner header = new StringJoiner(",");
        values.forEach((key, value) -> {
            if (value != null) {
                header.add(key + " " + Base64.getEncoder().encodeToString(value.getBytes(UTF_8)));
            }
        });
        return header.toString();
    }

    private static String decode(String value) {
        try {
            return new String(Base64.getDecoder().decode(value), UTF_8);
        } catch (IllegalArgumentException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("Each value of Upload-Metadata must be in base64.");
        }
    }
}
