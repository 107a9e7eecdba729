package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.store.schema.ViewDialect;
import java.util.Optional;

/** Views in PostgreSQL's SQL, which is checked when a view is used. */
final class PostgresViewDialect implements ViewDialect {
    @Override
    public Optional<String> missingFrom(String sql, String database, Catalog catalog) {
        return Optional.empty();
    }

    @Override
    public String followRenames(String sql, String database, Catalog before, Catalog after) {
        return sql;
    }
}
