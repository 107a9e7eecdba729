package dev.plinth.schema.edit;

import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import org.jspecify.annotations.Nullable;

/**
 * A request to create a table, or to change the keys of one that the document gives.
 *
 * @param existing null for a new table
 * @param builtIn whether the document is one of Plinth's own
 */
public record TableEdit(
        String database,
        TableDefinition.Kind kind,
        @Nullable TableDefinition existing,
        DocumentNode document,
        boolean builtIn) {
    public static TableEdit create(String database, DocumentNode document) {
        return new TableEdit(database, TableDefinition.Kind.OWN, null, document, false);
    }

    public static TableEdit change(TableDefinition existing, DocumentNode document) {
        return new TableEdit(existing.database(), existing.kind(), existing, document, false);
    }
}
