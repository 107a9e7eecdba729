package dev.plinth.store.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import io.vertx.sqlclient.Row;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The catalog as SQL servers keep it: one row for its version and databases, and one for each table's definition. */
public final class CatalogRows {
    private CatalogRows() {}

    /**
     * @param rows first the catalog's own, as (0, databases, version, next id); then each table's id and its
     *     definition, which is null if {@code known} has it
     */
    public static Catalog read(Iterator<Row> rows, Catalog known) {
        Row head = rows.next();
        if (head.getLong(2) <= known.version()) {
            return known;
        }
        List<TableDefinition> definitions = new ArrayList<>();
        rows.forEachRemaining(row -> definitions.add(
                row.getString(1) == null
                        ? known.definition(row.getLong(0)).orElseThrow()
                        : parse(row.getString(1), TableDefinition.class)));
        return new Catalog(
                head.getLong(2), head.getLong(3), List.of(parse(head.getString(1), Database[].class)), definitions);
    }

    /** @param notes each as (section, key, value) */
    public static Map<String, Map<String, String>> ledger(Iterable<Row> notes) {
        Map<String, Map<String, String>> ledger = new TreeMap<>();
        for (Row note : notes) {
            ledger.computeIfAbsent(note.getString(0), _ -> new TreeMap<>()).put(note.getString(1), note.getString(2));
        }
        return ledger;
    }

    public static List<TableDefinition> changed(Catalog before, Catalog after) {
        return after.definitions().stream()
                .filter(table -> table.revision() > before.version())
                .toList();
    }

    public static List<Long> dropped(Catalog before, Catalog after) {
        return before.definitions().stream()
                .map(TableDefinition::id)
                .filter(id -> after.definition(id).isEmpty())
                .toList();
    }

    public static String text(Object value) {
        return new String(Json.bytes(value), UTF_8);
    }

    private static <T> T parse(String json, Class<T> type) {
        return Json.read(json.getBytes(UTF_8), type);
    }
}
