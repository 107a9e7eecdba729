package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.sql.CatalogRows;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Tuple;
import java.util.List;

/** The catalog's rows: one for its version and databases, and one for each table's definition. */
public final class PostgresCatalog {
    /** One statement, so that it sees one moment. The catalog's own row sorts first. */
    private static final String LOAD = """
            SELECT 0::int8, databases, version, next_id FROM plinth_system.catalog
            UNION ALL
            SELECT id, CASE WHEN revision > $1 THEN definition END, 0, 0 FROM plinth_system.definitions
            WHERE (SELECT version FROM plinth_system.catalog) > $1
            ORDER BY 1""";

    private static final String SAVE_CATALOG =
            "UPDATE plinth_system.catalog SET version = $1, next_id = $2, databases = $3";
    private static final String SAVE_DEFINITIONS = """
            INSERT INTO plinth_system.definitions SELECT id, $1, definition FROM unnest($2::int8[], $3::text[]) AS given (id, definition)
            ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, definition = excluded.definition""";
    private static final String DELETE_DEFINITIONS = "DELETE FROM plinth_system.definitions WHERE id = ANY ($1)";

    private final SqlSession session;

    public PostgresCatalog(SqlSession session) {
        this.session = session;
    }

    /** Keeps changes from committing until the session's transaction ends: each of them updates the catalog's row. */
    public SchemaState hold() {
        session.run("LOCK TABLE plinth_system.catalog IN SHARE MODE");
        return new SchemaState(
                load(Catalog.EMPTY),
                CatalogRows.ledger(session.run("SELECT section, key, value FROM plinth_system.ledger")));
    }

    Catalog load(Catalog known) {
        return CatalogRows.read(session.run(LOAD, Tuple.of(known.version())).iterator(), known);
    }

    void save(Catalog before, Catalog after) {
        List<TableDefinition> changed = CatalogRows.changed(before, after);
        Long[] dropped = CatalogRows.dropped(before, after).toArray(Long[]::new);
        session.runLater(DELETE_DEFINITIONS, Tuple.tuple().addArrayOfLong(dropped));
        session.runLater(
                SAVE_DEFINITIONS,
                Tuple.of(after.version())
                        .addArrayOfLong(
                                changed.stream().map(TableDefinition::id).toArray(Long[]::new))
                        .addArrayOfString(
                                changed.stream().map(CatalogRows::text).toArray(String[]::new)));
        session.run(SAVE_CATALOG, Tuple.of(after.version(), after.nextId(), CatalogRows.text(after.databases())));
    }
}
