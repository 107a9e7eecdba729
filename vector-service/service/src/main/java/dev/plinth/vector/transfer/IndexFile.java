package dev.plinth.vector.transfer;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import dev.plinth.vector.snapshot.Snapshots;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * One shard of a vector column on its way between machines: a snapshot with checksums and no encryption, whose content
 * begins with a label.
 */
public record IndexFile(SnapshotInput content, Label label) {
    /** What somebody who has only the file needs to know of it. */
    public record Label(String column, int shard, VectorOptions options) {}

    /** Reads up to the index itself. */
    public static IndexFile open(InputStream file) throws IOException {
        SnapshotInput content = SnapshotInput.foreign(file);
        return new IndexFile(content, Json.MAPPER.readValue(content.readUTF(), Label.class));
    }

    /** Leaves the file open. */
    public static void write(OutputStream file, Stamp stamp, Label label, Snapshots.Writing index) throws IOException {
        SnapshotOutput out = SnapshotOutput.foreign(file, stamp);
        out.writeUTF(Json.tree(label).toString());
        index.to(out);
        out.flush();
    }

    public static PlinthException unusable(IOException cause) {
        return ErrorCode.INVALID_FILE.because("This is no usable index file: " + SnapshotInput.reason(cause) + ".");
    }
}
