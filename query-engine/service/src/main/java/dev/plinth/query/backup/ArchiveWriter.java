package dev.plinth.query.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.stream.SizeAndDigest;
import dev.plinth.core.stream.SourceInputStream;
import dev.plinth.core.stream.Streams;
import dev.plinth.core.value.Digests;
import dev.plinth.store.RecordStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes the archive that {@link Manifest} describes. The database is let go before the files are copied. */
final class ArchiveWriter {
    private final Bus bus;
    private final RecordStore store;
    private final Streams<Chunk> streams;

    ArchiveWriter(Bus bus, RecordStore store, Streams<Chunk> streams) {
        this.bus = bus;
        this.store = store;
        this.streams = streams;
    }

    /** Blocks. Only a whole archive is given its ending, so a part of one cannot pass for it. */
    void write(OutputStream out) throws IOException {
        ZipOutputStream archive = new ZipOutputStream(out);
        byte[] manifest = Json.bytes(writeContent(archive));
        archive.setLevel(Deflater.DEFAULT_COMPRESSION);
        archive.putNextEntry(new ZipEntry(Manifest.ENTRY));
        archive.write(manifest);
        archive.putNextEntry(new ZipEntry(Manifest.CHECKSUM_ENTRY));
        archive.write(Digests.sha256(manifest).getBytes(UTF_8));
        archive.close();
    }

    private Manifest writeContent(ZipOutputStream archive) throws IOException {
        try (BlobHold _ = new BlobHold(bus)) {
            archive.setLevel(Deflater.BEST_SPEED);
            Manifest manifest = new SnapshotWriter(bus.clock(), store, archive).write();
            archive.closeEntry();
            // Most large files are compressed already.
            archive.setLevel(Deflater.NO_COMPRESSION);
            for (Blob blob : manifest.blobs()) {
                copy(blob, archive);
            }
            return manifest;
        }
    }

    private void copy(Blob blob, ZipOutputStream archive) throws IOException {
        String file = "The file whose " + FileTables.STORAGE_KEY + " is " + blob.key();
        Offer offer = bus.call(FilesContract.READ, new FilesContract.Read(blob.key(), 0, blob.size()))
                .await();
        try (InputStream bytes = new SourceInputStream(streams.open(offer))) {
            archive.putNextEntry(new ZipEntry(Manifest.entryOf(blob)));
            if (!SizeAndDigest.copy(bytes, archive).sha256().equals(blob.sha256())) {
                throw ErrorCode.UNAVAILABLE.because("Its bytes are not those that were uploaded.");
            }
            archive.closeEntry();
        } catch (PlinthException refusal) {
            throw refusal.at(file);
        }
    }
}
