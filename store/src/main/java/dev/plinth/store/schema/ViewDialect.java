package dev.plinth.store.schema;

import dev.plinth.core.schema.Catalog;
import java.util.Optional;

/** What saving a schema needs to know of the SQL in views. Both methods refuse what is not one read-only SELECT. */
public interface ViewDialect {
    /** A sentence that names a table or column which the SQL uses and the catalog lacks. */
    Optional<String> missingFrom(String sql, String database, Catalog catalog);

    /** The same query, under the names that its tables and columns have after a change. */
    String followRenames(String sql, String database, Catalog before, Catalog after);
}
