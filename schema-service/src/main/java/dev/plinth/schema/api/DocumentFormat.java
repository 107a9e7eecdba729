package dev.plinth.schema.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.CollectionDocument;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.TableDocument;
import org.jspecify.annotations.Nullable;

/** One of the two ways in which the API writes a table. */
public enum DocumentFormat {
    TABLE,
    COLLECTION;

    ObjectNode write(Catalog catalog, TableDefinition table) {
        return this == TABLE ? TableDocument.write(catalog, table) : CollectionDocument.write(catalog, table);
    }

    DocumentNode read(Catalog catalog, @Nullable TableDefinition existing, DocumentNode input) {
        return this == TABLE ? input : CollectionDocument.toTable(catalog, existing, input);
    }
}
