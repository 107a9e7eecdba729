package dev.plinth.query.transfer;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.stream.Source;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The folder in which files wait between a client and the database. Its methods block. */
final class Spool {
    private final Path folder;

    Spool(Path folder) {
        this.folder = folder;
    }

    /** Removes what a server that was killed left behind. */
    Nothing clear() throws IOException {
        try (Stream<Path> leftovers = Files.list(Files.createDirectories(folder))) {
            for (Path leftover : leftovers.toList()) {
                Files.deleteIfExists(leftover);
            }
        }
        return Nothing.NOTHING;
    }

    /** Empty, and readable by this user alone. */
    Path newFile() {
        try {
            return Files.createTempFile(folder, "transfer-", "");
        } catch (IOException failure) {
            throw unwritable(failure);
        }
    }

    /** @param progress told how many bytes have come */
    static void receive(Source<Chunk> upload, Path path, long mostBytes, LongConsumer progress) {
        try (upload;
                OutputStream out = Files.newOutputStream(path)) {
            long received = 0;
            Chunk chunk;
            do {
                chunk = upload.next().await();
                received += chunk.bytes().length;
                if (received > mostBytes) {
                    throw ErrorCode.PAYLOAD_TOO_LARGE.because(
                            "The file is larger than " + mostBytes + " bytes (MAX_FILE_SIZE).");
                }
                out.write(chunk.bytes());
                progress.accept(received);
            } while (!chunk.last());
        } catch (IOException failure) {
            throw unwritable(failure);
        }
    }

    static PlinthException unwritable(IOException cause) {
        LoggerFactory.getLogger(Spool.class).warn("Cannot write to the data folder: {}", cause.toString());
        return ErrorCode.UNAVAILABLE.because(
                "The server cannot store the file; the disk of its data folder may be full.");
    }
}
