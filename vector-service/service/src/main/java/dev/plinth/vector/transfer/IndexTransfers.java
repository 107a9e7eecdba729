package dev.plinth.vector.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Pipe;
import dev.plinth.core.stream.SourceInputStream;
import dev.plinth.core.stream.Streams;
import dev.plinth.vector.nearest.VectorIndex;
import dev.plinth.vector.shard.Shard;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Sends a shard's vectors out as an index file, and takes a built one in. Belongs to one verticle. */
public final class IndexTransfers {
    private static final int MOST_AT_ONCE = 2;

    private final Vertx vertx;
    private final Path folder;
    private final Streams<Chunk> streams;
    private final Procedures transfers;

    /** @param folder where a file may wait */
    public IndexTransfers(Bus bus, Settings settings, Path folder) {
        this.vertx = bus.vertx();
        this.folder = folder;
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.transfers = new Procedures(vertx, "transfers of index files", MOST_AT_ONCE);
    }

    /** The file is written first, so that a slow reader does not hold the index. It has no name meanwhile. */
    public Future<Offer> export(Shard shard, Column column) {
        IndexFile.Label label =
                new IndexFile.Label(column.name(), shard.plan().id().number(), partitioned(column));
        return streams.offer(new Pipe(vertx, Chunk.SIZE).filledBy(transfers, out -> {
            Path path = Files.createDirectories(folder).resolve(UUID.randomUUID() + ".export");
            try (FileChannel file = FileChannel.open(
                    path,
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE)) {
                shard.copy((stamp, index) -> IndexFile.write(
                        Channels.newOutputStream(file), stamp, label, ((VectorIndex) index)::saveVectors));
                Channels.newInputStream(file.position(0)).transferTo(out);
            }
        }));
    }

    public Future<Nothing> install(Shard shard, Column column, Offer file) {
        partitioned(column);
        return transfers.run(() -> {
            try (InputStream in = new SourceInputStream(streams.open(file))) {
                IndexFile opened = IndexFile.open(in);
                if (opened.label().shard() != shard.plan().id().number()) {
                    throw new IOException("it is of shard " + opened.label().shard());
                }
                shard.adopt(opened.content());
                return Nothing.NOTHING;
            } catch (IOException unusable) {
                throw IndexFile.unusable(unusable);
            }
        });
    }

    private static VectorOptions partitioned(Column column) {
        VectorOptions options = VectorOptions.of(column);
        if (options.index() != VectorOptions.IndexKind.IVF) {
            throw ErrorCode.INVALID_REQUEST.because("Index files are for a column whose index is ivf, but that of \""
                    + column.name() + "\" is " + options.index().apiName() + ".");
        }
        return options;
    }
}
