package dev.plinth.storage.upload;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.fileupload2.core.MultipartInput;

/** One {@code multipart/form-data} upload, whose fields may come before or after its file. Blocks. */
public final class FormUpload {
    private static final String FILE = "file";
    private static final Set<String> FIELDS = Set.of(FileTables.FOLDER, FileTables.IS_PUBLIC, FileTables.FILENAME);
    private static final int BUFFER_BYTES = 64 * 1024;
    private static final int LONGEST_TEXT = 16 * 1024;
    private static final int LONGEST_BOUNDARY = 200;

    private final UploadPipeline pipeline;
    private final MultipartInput form;
    private final Map<String, String> fields = new HashMap<>();
    private boolean begun;

    public FormUpload(UploadPipeline pipeline, String contentType, InputStream body) {
        String boundary = PartHeaders.parameters(contentType).getOrDefault("boundary", "");
        if (!contentType.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")
                || boundary.isEmpty()
                || boundary.length() > LONGEST_BOUNDARY) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "Send the file as multipart/form-data, with its boundary, in a part named \"file\".");
        }
        this.pipeline = pipeline;
        try {
            this.form = MultipartInput.builder()
                    .setBoundary(boundary.getBytes(UTF_8))
                    .setMaxPartHeaderSize(LONGEST_TEXT)
                    .setBufferSize(BUFFER_BYTES)
                    .setInputStream(body)
                    .get();
        } catch (IOException neverForAStream) {
            throw new UncheckedIOException(neverForAStream);
        }
        form.setHeaderCharset(UTF_8);
    }

    public FileRecord receive(Caller caller) {
        pipeline.admit(caller, null);
        PartHeaders file =
                nextFile().orElseThrow(() -> ErrorCode.INVALID_REQUEST.because("The form has no part named \"file\"."));
        pipeline.policy().admitType(details(file));
        Blob blob = pipeline.store(form.newInputStream());
        return pipeline.register(caller, pipeline.newFileId(), blob, () -> {
            if (nextFile().isPresent()) {
                throw ErrorCode.INVALID_REQUEST.because("The form has more than one file. Send one at a time.");
            }
            return details(file);
        });
    }

    private FileDetails details(PartHeaders file) {
        return FileDetails.of(fields.getOrDefault(FileTables.FILENAME, file.filename()), file.type(), fields);
    }

    /** Reads fields up to the next file, or to the end. */
    private Optional<PartHeaders> nextFile() {
        try {
            while (begun ? form.readBoundary() : form.skipPreamble()) {
                begun = true;
                PartHeaders part = PartHeaders.parse(form.readHeaders());
                if (part.name().equals(FILE)) {
                    return Optional.of(part);
                }
                readField(part.name());
            }
            return Optional.empty();
        } catch (IOException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("The form is malformed, or ends before its last boundary.");
        }
    }

    private void readField(String name) throws IOException {
        if (!FIELDS.contains(name)) {
            throw ErrorCode.UNKNOWN_FIELD.because("The form has a part named " + Json.excerpt(TextNode.valueOf(name))
                    + ". It takes file, filename, folder and isPublic.");
        }
        byte[] value = form.newInputStream().readNBytes(LONGEST_TEXT + 1);
        if (value.length > LONGEST_TEXT || fields.put(name, new String(value, UTF_8)) != null) {
            throw ErrorCode.INVALID_VALUE.because("\"" + name + "\" is too long, or is given more than once.");
        }
    }
}
