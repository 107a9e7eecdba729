package dev.plinth.store.embedded.postgres;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Work on a folder with all that is in it. Links are not followed. */
final class FileTrees {
    private FileTrees() {}

    /** Children come before their parents. */
    static List<Path> list(Path root) throws IOException {
        try (Stream<Path> tree = Files.walk(root)) {
            return tree.toList().reversed();
        }
    }

    static void delete(Path root) throws IOException {
        if (Files.exists(root)) {
            for (Path path : list(root)) {
                Files.delete(path);
            }
        }
    }
}
