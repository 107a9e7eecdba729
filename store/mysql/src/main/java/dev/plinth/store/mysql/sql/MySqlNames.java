package dev.plinth.store.mysql.sql;

import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.sql.Sql;

/**
 * The physical names. The default database is the URL's, and holds the system tables too, so that an account with
 * rights on that one database is enough until a second is made.
 *
 * @param home the database that the URL names
 */
public record MySqlNames(String home) {
    public static final int LONGEST = 64;

    /** Not quoted. */
    public String database(String name) {
        return name.equals(Database.DEFAULT) || name.equals(Database.SYSTEM) ? home : home + "_plinth_" + name;
    }

    /** Neither quoted nor qualified. */
    public String bare(TableName name) {
        return name.database().equals(Database.SYSTEM) ? "plinth_system_" + name.name() : name.name();
    }

    /** Quoted and qualified. */
    public String table(TableName name) {
        return Sql.quote(database(name.database())) + "." + Sql.quote(bare(name));
    }

    /** Qualifies the store's own tables in a statement, where they are written as {@code @outbox}. */
    public String own(String statement) {
        return statement.replace("@", Sql.quote(home) + ".plinth_");
    }
}
