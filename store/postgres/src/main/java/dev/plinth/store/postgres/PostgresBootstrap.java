package dev.plinth.store.postgres;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.value.TextFolding;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.records.PostgresOutbox;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Row;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes Plinth's own objects in an empty database, under a lock so that nodes may start together. */
final class PostgresBootstrap {
    private static final Logger log = LoggerFactory.getLogger(PostgresBootstrap.class);

    /** The layout of the {@code plinth_system} schema. A change to it needs a new number and an upgrade step. */
    private static final int FORMAT = 1;

    /** "plinth" in ASCII, then 1. */
    private static final long BOOTSTRAP_LOCK = 0x706C696E746801L;

    private static final String OBJECTS = """
            CREATE SCHEMA plinth_system;
            CREATE TABLE plinth_system.catalog (format int NOT NULL, version bigint NOT NULL, next_id bigint NOT NULL, databases text NOT NULL);
            INSERT INTO plinth_system.catalog VALUES (%d, 0, 1, '[]');
            CREATE TABLE plinth_system.definitions (id bigint PRIMARY KEY, revision bigint NOT NULL, definition text NOT NULL);
            CREATE TABLE plinth_system.ledger (section text, key text COLLATE "C", value text NOT NULL, PRIMARY KEY (section, key));
            CREATE FUNCTION plinth_system.check_revisions(ids bigint[], revisions bigint[]) RETURNS void LANGUAGE plpgsql AS $$
            BEGIN
              IF EXISTS (SELECT FROM plinth_system.definitions WHERE id = ANY (ids) AND revision <> revisions[array_position(ids, id)]) THEN
                RAISE EXCEPTION 'a table has changed' USING ERRCODE = '%s';
              END IF;
            END $$;
            CREATE FUNCTION plinth_system.fold(subject text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
              SELECT CASE WHEN octet_length(subject) = length(subject) THEN lower(subject COLLATE "C") ELSE
                translate(lower(normalize(regexp_replace(normalize(subject, NFD) COLLATE "C", '[\\u0300-\\u036f]', '', 'g'), NFC)::text COLLATE %s), '%s', '%s') COLLATE "C"
              END $$""";

    /** The best collation that this server has for lowering the letters of every alphabet. */
    private static final String UNICODE_COLLATION = """
            SELECT collname::text FROM pg_collation, unnest(ARRAY['pg_c_utf8', 'C.utf8', 'C.UTF-8', 'und-x-icu', 'default']) WITH ORDINALITY AS wanted (name, rank)
            WHERE collname = name ORDER BY rank LIMIT 1""";

    /** The other roles that may use the tables in Plinth's schemas, or will get each new one. */
    private static final String GRANTEES = """
            WITH schemas AS (
              SELECT oid FROM pg_namespace WHERE nspname IN (current_schema(), 'plinth_system') OR starts_with(nspname, 'plinth_db_')),
            lists (owner, acl) AS (
              SELECT relowner, relacl FROM pg_class WHERE relkind IN ('r', 'p') AND relnamespace IN (TABLE schemas)
              UNION ALL
              SELECT defaclrole, defaclacl FROM pg_default_acl
              WHERE defaclobjtype = 'r' AND (defaclnamespace = 0 OR defaclnamespace IN (TABLE schemas)))
            SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END FROM lists, aclexplode(acl)
            WHERE pg_get_userbyid(owner) = current_user AND grantee <> owner ORDER BY 1""";

    private PostgresBootstrap() {}

    /** Blocks. */
    static PostgresNames prepare(PostgresConnections connections) {
        return connections.inTransaction("BEGIN", session -> {
            session.run("SELECT pg_advisory_xact_lock(" + BOOTSTRAP_LOCK + ")::text");
            Row server = first(
                    session,
                    "SELECT current_schema()::text, current_setting('server_encoding'), to_regclass('plinth_system.catalog') IS NULL");
            if (server.getString(0) == null || !server.getString(1).equals("UTF8")) {
                throw new StartupException(
                        "The database in DATABASE_URL must have the UTF8 encoding and a schema on its search path.");
            }
            if (server.getBoolean(2)) {
                String collation = Sql.quote(first(session, UNICODE_COLLATION).getString(0));
                session.run(OBJECTS.formatted(
                        FORMAT, PostgresErrors.STALE_REVISION, collation, TextFolding.FROM, TextFolding.TO));
                session.run(PostgresOutbox.OBJECTS);
            }
            int format =
                    first(session, "SELECT format FROM plinth_system.catalog").getInteger(0);
            if (format != FORMAT) {
                throw StoreErrors.otherFormat(format, FORMAT);
            }
            warnOfGrants(session);
            return new PostgresNames(server.getString(0));
        });
    }

    private static void warnOfGrants(SqlSession session) {
        List<String> roles =
                session.run(GRANTEES).stream().map(row -> row.getString(0)).toList();
        if (!roles.isEmpty()) {
            log.warn(
                    "Other roles have grants on Plinth's tables, or get them by default, and no rule of Plinth's limits"
                            + " them: {}. \"Grants to other roles\" in docs/databases.md has the remedy.",
                    String.join(", ", roles));
        }
    }

    private static Row first(SqlSession session, String sql) {
        return session.run(sql).iterator().next();
    }
}
