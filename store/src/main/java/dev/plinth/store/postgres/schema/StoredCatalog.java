package dev.plinth.store.postgres.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.postgres.connection.Session;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The catalog's rows: one for its version and databases, and one for each table's definition. */
final class StoredCatalog {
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

    private final Session session;

    StoredCatalog(Session session) {
        this.session = session;
    }

    Catalog load(Catalog known) {
        Iterator<Row> rows = session.run(LOAD, Tuple.of(known.version())).iterator();
        Row head = rows.next();
        if (head.getLong(2) <= known.version()) {
            return known;
        }
        List<TableDefinition> definitions = new ArrayList<>();
        rows.forEachRemaining(row -> definitions.add(
                row.getString(1) == null
                        ? known.definition(row.getLong(0)).orElseThrow()
                        : read(row.getString(1), TableDefinition.class)));
        return new Catalog(
                head.getLong(2), head.getLong(3), List.of(read(head.getString(1), Database[].class)), definitions);
    }

    void save(Catalog before, Catalog after) {
        List<TableDefinition> changed = after.definitions().stream()
                .filter(table -> table.revision() == after.version())
                .toList();
        Long[] dropped = before.definitions().stream()
                .map(TableDefinition::id)
                .filter(id -> after.definition(id).isEmpty())
                .toArray(Long[]::new);
        session.runLater(DELETE_DEFINITIONS, Tuple.tuple().addArrayOfLong(dropped));
        session.runLater(
                SAVE_DEFINITIONS,
                Tuple.of(after.version())
                        .addArrayOfLong(
                                changed.stream().map(TableDefinition::id).toArray(Long[]::new))
                        .addArrayOfString(
                                changed.stream().map(StoredCatalog::text).toArray(String[]::new)));
        session.run(SAVE_CATALOG, Tuple.of(after.version(), after.nextId(), text(after.databases())));
    }

    private static <T> T read(String json, Class<T> type) {
        return Json.read(json.getBytes(UTF_8), type);
    }

    private static String text(Object value) {
        return new String(Json.bytes(value), UTF_8);
    }
}
