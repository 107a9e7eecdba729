package dev.plinth.store.postgres.sql;

import static dev.plinth.store.sql.Sql.quote;

import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;

/** The physical names of Plinth's databases and tables. Each of its databases is a PostgreSQL schema. */
public final class PostgresNames {
    public static final String SYSTEM_SCHEMA = "plinth_system";

    private static final String DATABASE_PREFIX = "plinth_db_";

    private final String defaultSchema;

    /** @param defaultSchema the connection's current schema, which holds the default database */
    public PostgresNames(String defaultSchema) {
        this.defaultSchema = defaultSchema;
    }

    /** Not quoted. */
    public String schema(String database) {
        return switch (database) {
            case Database.DEFAULT -> defaultSchema;
            case Database.SYSTEM -> SYSTEM_SCHEMA;
            default -> DATABASE_PREFIX + database;
        };
    }

    /** Quoted and qualified. */
    public String table(TableName name) {
        return quote(schema(name.database())) + "." + quote(name.name());
    }
}
