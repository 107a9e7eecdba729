package dev.plinth.store.mysql;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.mysql.schema.SchemaSession;
import dev.plinth.store.mysql.sql.MySqlDialect;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlTypes.StoredType;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Makes Plinth's own tables in an empty database. Every statement may be repeated, so a start that died is simply finished. */
final class MySqlBootstrap {
    /** The layout of these tables. A change to it needs a new number and an upgrade step. */
    private static final int FORMAT = 1;

    private static final List<String> TABLES = List.of(
            "@catalog (id int PRIMARY KEY, format int NOT NULL, version bigint NOT NULL, next_id bigint NOT NULL, changing boolean NOT NULL, \"databases\" longtext NOT NULL)",
            "@definitions (id bigint PRIMARY KEY, revision bigint NOT NULL, definition longtext NOT NULL)",
            "@ledger (section varchar(255), digest varchar(64), name longtext NOT NULL, value longtext NOT NULL, PRIMARY KEY (section, digest))",
            "@journal (id bigint AUTO_INCREMENT PRIMARY KEY, statement longtext NOT NULL)",
            "@fences (table_id bigint PRIMARY KEY, closed boolean NOT NULL)",
            "@installation (id varchar(36) PRIMARY KEY)",
            "@outbox (id bigint AUTO_INCREMENT PRIMARY KEY, table_id bigint NOT NULL, count int NOT NULL, deleting_transaction bigint, size int NOT NULL, events longblob NOT NULL)",
            "@heads (table_id bigint PRIMARY KEY, position bigint NOT NULL)",
            """
            @history (table_id bigint, last_position bigint, count int NOT NULL, deleting_transaction bigint,
              numbered_at datetime(6) NOT NULL, size int NOT NULL, events longblob NOT NULL,
              PRIMARY KEY (table_id, last_position), KEY (numbered_at), KEY (deleting_transaction))""");

    private static final String ROWS = """
            INSERT INTO @installation SELECT '%s' FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM @installation);
            INSERT IGNORE INTO @catalog VALUES (1, %d, 0, 1, FALSE, '[]')""";

    private MySqlBootstrap() {}

    /** Blocks. */
    static MySqlWriteSql prepare(SqlConnection connection, MySqlNames names) {
        Flavor flavor = Flavor.of(connection);
        SchemaSession session = new SchemaSession(connection, names);
        Row server = session.first("SELECT VERSION(), @@max_allowed_packet, @@collation_connection");
        if (flavor.isTooOld(server.getString(0)) || !server.getString(2).equals(flavor.collation())) {
            throw new StartupException(
                    "DATABASE_URL names version " + server.getString(0)
                            + ", but Plinth needs MySQL 8.0.23 or MariaDB 10.11 or later, and the right to set session variables.");
        }
        if (format(session).isEmpty()) {
            session.locked(() -> {
                TABLES.forEach(table -> session.run(
                        names.own("CREATE TABLE IF NOT EXISTS " + table) + StoredType.tableOptions(flavor)));
                return session.run(names.own(ROWS.formatted(UUID.randomUUID(), FORMAT)));
            });
        }
        int format = format(session).orElseThrow();
        if (format != FORMAT) {
            throw StoreErrors.otherFormat(format, FORMAT);
        }
        return new MySqlWriteSql(new MySqlDialect(names, flavor), server.getLong(1));
    }

    private static Optional<Integer> format(SchemaSession session) {
        return session.unless(Set.of(1146), session.names().own("SELECT format FROM @catalog"))
                .flatMap(rows -> rows.stream().findFirst())
                .map(row -> row.getInteger(0));
    }
}
