package dev.plinth.vector.snapshot;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.search.ShardId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of saved shards. Any of them can be made again from the database, so one that cannot be used is only
 * logged. All methods block.
 */
public final class Snapshots {
    private static final Logger log = LoggerFactory.getLogger(Snapshots.class);
    private static final Pattern NAME = Pattern.compile("(\\d{1,18})-(\\d{1,18})-(\\d{1,9})\\.snapshot(\\.part)?");

    private final Path folder;
    private final BlockSeal seal;
    private final @Nullable BlockSeal previousSeal;
    private final boolean mapping;

    @FunctionalInterface
    public interface Writing {
        void to(SnapshotOutput out) throws IOException;
    }

    @FunctionalInterface
    public interface Reading {
        void from(SnapshotInput in) throws IOException;
    }

    /**
     * @param secret null to leave the files unencrypted
     * @param mapping whether vectors are served from the files, which must then be unencrypted
     */
    public Snapshots(Path folder, @Nullable String secret, @Nullable String previousSecret, boolean mapping) {
        this.folder = folder;
        this.seal = secret == null ? new BlockSeal.Checksum() : BlockSeal.Encryption.under(secret);
        this.previousSeal = previousSecret == null ? null : BlockSeal.Encryption.under(previousSecret);
        this.mapping = mapping && secret == null;
    }

    public void write(ShardId shard, Stamp stamp, Writing content) {
        Path part = folder.resolve(name(shard) + ".part");
        try {
            Files.createDirectories(folder);
            // What a failed attempt left may still be mapped, and must not be cut short.
            Files.deleteIfExists(part);
            try (FileChannel file = FileChannel.open(
                            part, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
                    SnapshotOutput out =
                            SnapshotOutput.begin(Channels.newOutputStream(file), mapping ? file : null, seal, stamp)) {
                content.to(out);
            }
            Files.move(part, folder.resolve(name(shard)), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException unwritable) {
            log.warn("The search snapshot {} could not be written: {}", name(shard), unwritable.toString());
        }
    }

    /**
     * Gives the snapshot's position. If there is none, whatever was read must be thrown away.
     *
     * @param again writes what was read, for a file that is under the previous key
     */
    public OptionalLong read(ShardId shard, String identity, Reading content, Writing again) {
        Path path = folder.resolve(name(shard));
        if (!Files.exists(path)) {
            return OptionalLong.empty();
        }
        BlockSeal opener = previousSeal != null && opens(path, previousSeal) ? previousSeal : seal;
        try (FileChannel file = FileChannel.open(path);
                SnapshotInput in =
                        new SnapshotInput(Channels.newInputStream(file), mapping ? file : null, opener, false)) {
            if (!in.stamp().identity().equals(identity)) {
                return OptionalLong.empty();
            }
            content.from(in);
            if (!opener.equals(seal)) {
                write(shard, in.stamp(), again);
            }
            return OptionalLong.of(in.stamp().position());
        } catch (IOException unusable) {
            log.warn(
                    "The search snapshot {} will be rebuilt from the database: {}.",
                    name(shard),
                    SnapshotInput.reason(unusable));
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

    private static boolean opens(Path path, BlockSeal seal) {
        try (InputStream file = Files.newInputStream(path);
                SnapshotInput _ = new SnapshotInput(file, null, seal, false)) {
            return true;
        } catch (IOException underAnotherKey) {
            return false;
        }
    }

    private static ShardId shardOf(Matcher name) {
        return new ShardId(
                Long.parseLong(name.group(1)), Long.parseLong(name.group(2)), Integer.parseInt(name.group(3)));
    }

    private static String name(ShardId shard) {
        return shard.tableId() + "-" + shard.columnId() + "-" + shard.number() + ".snapshot";
    }

    /**
     * What a snapshot is of.
     *
     * @param identity a digest of all that the content depends on
     * @param position among the table's events; the content may be ahead of it, since they can be applied again
     */
    public record Stamp(String identity, long position) {}
}
