package dev.plinth.cli.client;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** The files that a command reads and writes. Any trouble with one is a {@link CommandFailure} that names it. */
public final class LocalFiles {
    private LocalFiles() {}

    @FunctionalInterface
    public interface Writing<T> {
        /** Leaves the stream open. */
        T to(OutputStream out) throws IOException;
    }

    public static Path requireReadable(Path file) {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw unreadable(file);
        }
        return file;
    }

    /** A folder, a device, a pipe or a link, which a rename would replace and not fill. */
    public static boolean isSpecial(Path file) {
        return Files.exists(file) && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
    }

    /** The new file is for its owner alone, and replaces an earlier one only when it is whole and on the disk. */
    public static <T> T writePrivately(Path file, Writing<T> content) {
        try {
            Path partial = temporaryBeside(file);
            try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                T outcome = content.to(Channels.newOutputStream(channel));
                channel.force(true);
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
                return outcome;
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException failure) {
            throw unwritable(file, failure);
        }
    }

    /** Empty, and for its owner alone. The caller deletes it. */
    public static Path temporaryBeside(Path file) throws IOException {
        return Files.createTempFile(file.toAbsolutePath().getParent(), "plinth-", ".part");
    }

    public static CommandFailure unwritable(Path file, IOException cause) {
        return new CommandFailure("Cannot write the file " + file + ".", cause);
    }

    static CommandFailure unreadable(Path file) {
        return new CommandFailure("Cannot read the file " + file + ".");
    }
}
