package dev.plinth.launcher.harness;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the checkout, and the public data sets that may lie beside it in {@code ../shared/data}. */
public final class DataSets {
    private DataSets() {}

    /** Maven runs a module's tests in that module's folder. */
    public static Path checkout() {
        return Path.of("").toAbsolutePath().getParent();
    }

    /** A data set's folder, such as {@code chinook}. Without it the test is skipped. */
    public static Path require(String name) {
        Path folder = checkout().resolveSibling("shared").resolve("data", name);
        assumeTrue(Files.exists(folder), () -> "The data set " + name + " is not in " + folder.getParent());
        return folder;
    }
}
