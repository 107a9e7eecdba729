package dev.plinth.core.contract.search;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Sharding;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.schema.VectorOptions;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One part of one index. Each shard follows its table by itself, so any node can hold any of them.
 *
 * @param columnId a vector column, or {@link #KEYWORDS}
 */
public record ShardId(long tableId, long columnId, int number) {
    public static final long KEYWORDS = 0;

    /** The shards of one index. */
    public static List<ShardId> of(Table table, long columnId) {
        return IntStream.range(0, sharding(table, columnId).shards())
                .mapToObj(number -> new ShardId(table.id(), columnId, number))
                .toList();
    }

    public static List<ShardId> all(Table table) {
        return Stream.concat(
                        vectorColumns(table).stream().map(Column::id),
                        Stream.ofNullable(table.definition().search()).map(_ -> KEYWORDS))
                .flatMap(columnId -> of(table, columnId).stream())
                .toList();
    }

    /** The table must have that index. */
    public static Sharding sharding(Table table, long columnId) {
        if (columnId == KEYWORDS) {
            return requireNonNull(table.definition().search()).sharding();
        }
        return table.columns().stream()
                .filter(column -> column.id() == columnId)
                .map(column -> VectorOptions.of(column).sharding())
                .findFirst()
                .orElseThrow();
    }

    /** The columns that have a vector index. An encrypted one never does. */
    public static List<Column> vectorColumns(Table table) {
        return table.columns().stream()
                .filter(column -> column.storedKind() == ValueKind.VECTOR)
                .toList();
    }

    /** The number of the shard that holds a row. */
    public static int holding(String key, int shards) {
        return Math.floorMod(Long.hashCode(key.hashCode() * 0x9E3779B97F4A7C15L), shards);
    }
}
