package dev.plinth.launcher.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.LocalFiles;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.contract.backup.RowLines;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.stream.SizeAndDigest;
import dev.plinth.core.value.Digests;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** A backup that is open for reading. Whatever is wrong with it is a {@link CommandFailure}. */
final class BackupArchive implements AutoCloseable {
    private static final int BATCH_ROWS = 5_000;
    private static final int BATCH_CHARACTERS = 2 << 20;

    private final Path path;
    private final ZipFile zip;

    BackupArchive(Path path) {
        this.path = LocalFiles.requireReadable(path);
        try {
            this.zip = new ZipFile(path.toFile());
        } catch (IOException notZip) {
            throw damaged("it is cut short, or is not a ZIP file");
        }
    }

    /** Reads every entry that a restore uses, and compares it with its checksum. */
    Manifest verify(ProgressMeter progress) {
        Manifest manifest = manifest();
        for (Manifest.SavedTable table : manifest.tables()) {
            progress.show("checking " + manifest.catalog().table(table.id()).name());
            verify(Manifest.entryOf(table.id()), table.sha256());
        }
        int checked = 0;
        for (Blob blob : manifest.blobs()) {
            progress.show(
                    "checking file " + ++checked + " of " + manifest.blobs().size());
            verify(Manifest.entryOf(blob), blob.sha256());
        }
        return manifest;
    }

    void readRows(Table table, List<Column> columns, Consumer<List<Object[]>> batches) {
        read(Manifest.entryOf(table.id()), content -> {
            BufferedReader lines = new BufferedReader(new InputStreamReader(content, UTF_8));
            List<Object[]> batch = nextBatch(lines, columns);
            while (!batch.isEmpty()) {
                batches.accept(batch);
                batch = nextBatch(lines, columns);
            }
            return Nothing.NOTHING;
        });
    }

    void readBlob(Blob blob, Consumer<InputStream> use) {
        read(Manifest.entryOf(blob), content -> {
            use.accept(content);
            return Nothing.NOTHING;
        });
    }

    @Override
    public void close() {
        try {
            zip.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Manifest manifest() {
        byte[] json = read(Manifest.ENTRY, InputStream::readAllBytes);
        String checksum = read(Manifest.CHECKSUM_ENTRY, content -> new String(content.readNBytes(128), UTF_8));
        if (!Digests.sha256(json).equals(checksum)) {
            throw damaged(Manifest.ENTRY + " does not match its checksum");
        }
        int format = Json.read(json, Stamp.class).format();
        if (format != Manifest.FORMAT) {
            throw new CommandFailure("The backup is in format " + format + ", but this Plinth reads format "
                    + Manifest.FORMAT + ". Upgrade Plinth.");
        }
        return Json.read(json, Manifest.class);
    }

    private record Stamp(int format) {}

    private void verify(String entry, String sha256) {
        if (!read(entry, content -> SizeAndDigest.copy(content, OutputStream.nullOutputStream()))
                .sha256()
                .equals(sha256)) {
            throw damaged(entry + " does not match its checksum");
        }
    }

    private static List<Object[]> nextBatch(BufferedReader lines, List<Column> columns) throws IOException {
        List<Object[]> batch = new ArrayList<>();
        long characters = 0;
        for (String line;
                batch.size() < BATCH_ROWS && characters < BATCH_CHARACTERS && (line = lines.readLine()) != null; ) {
            batch.add(RowLines.read(columns, line));
            characters += line.length();
        }
        return batch;
    }

    @FunctionalInterface
    private interface Reading<T> {
        T from(InputStream content) throws IOException;
    }

    private <T> T read(String name, Reading<T> reading) {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw damaged("it has no " + name);
        }
        try (InputStream content = zip.getInputStream(entry)) {
            return reading.from(content);
        } catch (IOException unreadable) {
            throw damaged(name + " cannot be read");
        }
    }

    private CommandFailure damaged(String reason) {
        return new CommandFailure(
                path + " is damaged, or is not a Plinth backup: " + reason + ". Nothing was restored.");
    }
}
