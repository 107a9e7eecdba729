package dev.plinth.vector.snapshot;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.value.Digests;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of saved shards. A file is a mark of its format, a random number, and then sealed blocks that hold what
 * it is an index of, its position among the table's events, and its content. Any of them can be made again from the
 * database, so one that cannot be used is only logged. All methods block.
 */
public final class Snapshots {
    private static final Logger log = LoggerFactory.getLogger(Snapshots.class);

    /** "PlinthS" in ASCII, then the version. */
    private static final long FORMAT = 0x506C696E74685301L;

    private static final Pattern NAME = Pattern.compile("(\\d{1,18})-(\\d{1,18})-(\\d{1,9})\\.snapshot(\\.part)?");

    private final Path folder;
    private final BlockSeal seal;

    @FunctionalInterface
    public interface Writing {
        void to(DataOutput out) throws IOException;
    }

    @FunctionalInterface
    public interface Reading {
        void from(DataInput in) throws IOException;
    }

    /** @param secret null to leave the files unencrypted */
    public Snapshots(Path folder, @Nullable String secret) {
        this.folder = folder;
        this.seal = secret == null ? new BlockSeal.Checksum() : BlockSeal.Encryption.under(secret);
    }

    /** @param identity all that the content depends on */
    public void write(ShardId shard, String identity, long position, Writing content) {
        Path part = folder.resolve(name(shard) + ".part");
        try {
            Files.createDirectories(folder);
            try (DataOutputStream file = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(part)))) {
                long firstPlace = ThreadLocalRandom.current().nextLong();
                file.writeLong(FORMAT);
                file.writeLong(firstPlace);
                DataOutputStream out = new DataOutputStream(new BlockOutput(file, seal, firstPlace));
                out.writeUTF(Digests.sha256(identity));
                out.writeLong(position);
                content.to(out);
                out.flush();
            }
            Files.move(part, folder.resolve(name(shard)), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException unwritable) {
            log.warn("The search snapshot {} could not be written: {}", name(shard), unwritable.toString());
        }
    }

    /** Gives the snapshot's position. If there is none, whatever was read must be thrown away. */
    public OptionalLong read(ShardId shard, String identity, Reading content) {
        Path path = folder.resolve(name(shard));
        if (!Files.exists(path)) {
            return OptionalLong.empty();
        }
        try (DataInputStream file = new DataInputStream(new BufferedInputStream(Files.newInputStream(path)))) {
            if (file.readLong() != FORMAT) {
                throw new IOException("it is in another format");
            }
            DataInputStream in = new DataInputStream(new BlockInput(file, seal, file.readLong()));
            if (!in.readUTF().equals(Digests.sha256(identity))) {
                return OptionalLong.empty();
            }
            long position = in.readLong();
            content.from(in);
            return OptionalLong.of(position);
        } catch (IOException unusable) {
            String reason = unusable instanceof EOFException ? "it is cut short" : unusable.getMessage();
            log.warn("The search snapshot {} will be rebuilt from the database: {}.", name(shard), reason);
            return OptionalLong.empty();
        }
    }

    public void deleteUnless(Predicate<ShardId> isWanted) {
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            Matcher parts = NAME.matcher(name);
            if (parts.matches()
                    && !isWanted.test(shardOf(parts))
                    && !folder.resolve(name).toFile().delete()) {
                log.warn("The search snapshot {} is no longer needed, but could not be deleted.", name);
            }
        }
    }

    private static ShardId shardOf(Matcher name) {
        return new ShardId(
                Long.parseLong(name.group(1)), Long.parseLong(name.group(2)), Integer.parseInt(name.group(3)));
    }

    private static String name(ShardId shard) {
        return shard.tableId() + "-" + shard.columnId() + "-" + shard.number() + ".snapshot";
    }
}
