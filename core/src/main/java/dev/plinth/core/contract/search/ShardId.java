package dev.plinth.core.contract.search;

import dev.plinth.core.schema.Column;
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

    /** Words are weighed by how rare they are in the whole table, so its keyword index is in one piece. */
    public static ShardId ofKeywords(Table table) {
        return new ShardId(table.id(), KEYWORDS, 0);
    }

    public static List<ShardId> of(Table table, Column column) {
        return IntStream.range(0, VectorOptions.of(column).shards())
                .mapToObj(number -> new ShardId(table.id(), column.id(), number))
                .toList();
    }

    public static List<ShardId> all(Table table) {
        return Stream.concat(
                        vectorColumns(table).stream().flatMap(column -> of(table, column).stream()),
                        Stream.ofNullable(table.definition().search()).map(_ -> ofKeywords(table)))
                .toList();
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
