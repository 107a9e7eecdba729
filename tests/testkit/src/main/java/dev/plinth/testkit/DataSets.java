package dev.plinth.testkit;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the checkout, and the public data sets that may lie beside it in {@code ../shared/data}. */
public final class DataSets {
    private DataSets() {}

    /** Maven runs a module's tests in that module's folder, which is one or two below the checkout. */
    public static Path checkout() {
        Path folder = Path.of("").toAbsolutePath();
        while (!Files.isDirectory(folder.resolve(".mvn"))) {
            folder = requireNonNull(folder.getParent(), "Tests must run inside the checkout");
        }
        return folder;
    }

    /** A data set's folder, such as {@code chinook}. Without it the test is skipped. */
    public static Path require(String name) {
        Path folder = checkout().resolveSibling("shared").resolve("data", name);
        assumeTrue(Files.exists(folder), () -> "The data set " + name + " is not in " + folder.getParent());
        return folder;
    }
}
