package dev.plinth.store.mongo.catalog;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mongo.document.MongoNames;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The tables and columns that a pipeline names, which must stay where they are while it runs. */
public final class SchemaDependencies {
    private final Map<TableName, Map<Long, Column>> columns = new HashMap<>();

    /** Notes the table, and gives its collection. */
    public String collection(TableName table) {
        columns.computeIfAbsent(table, _ -> new HashMap<>());
        return MongoNames.collection(table);
    }

    /** Notes the column, and gives its field. */
    public String field(TableName table, Column column) {
        columns.computeIfAbsent(table, _ -> new HashMap<>()).put(column.id(), column);
        return MongoNames.field(column);
    }

    public boolean isMoving(SchemaWatch.Observation observation) {
        Set<String> moving = observation.control().moving();
        return !moving.isEmpty()
                && columns.keySet().stream().map(MongoNames::collection).anyMatch(moving::contains);
    }

    public boolean fits(SchemaWatch.Observation observation) {
        return !isMoving(observation)
                && columns.entrySet().stream()
                        .allMatch(used -> observation
                                .schema()
                                .shape(used.getKey())
                                .filter(shape ->
                                        used.getValue().values().stream().allMatch(shape::holds))
                                .isPresent());
    }

    /**
     * Whether these names meant the same collections at all times between two observations. The first is known to
     * match.
     */
    public boolean stoodBetween(SchemaWatch.Observation before, SchemaWatch.Observation after) {
        return before.schema().epoch() == after.schema().epoch()
                || (fits(after)
                        && columns.keySet().stream().allMatch(table -> placed(before, table) == placed(after, table)));
    }

    private static long placed(SchemaWatch.Observation observation, TableName table) {
        return observation.schema().shape(table).orElseThrow().placed();
    }
}
