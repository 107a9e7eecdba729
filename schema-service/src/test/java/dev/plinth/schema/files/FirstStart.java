package dev.plinth.schema.files;

import dev.plinth.core.schema.Catalog;
import dev.plinth.schema.TestCatalog;
import dev.plinth.schema.edit.BuiltInTables;
import java.util.Set;

/** Adds the system tables as a start does. A test with rules needs them, since a rule may refer to the account. */
public final class FirstStart {
    private FirstStart() {}

    public static Catalog withSystemTables(TestCatalog schema) {
        return new SnapshotMerger(schema.catalog(), schema.input(BuiltInTables.snapshot()), Set.of(), true)
                .apply(TestCatalog.EDITOR);
    }
}
