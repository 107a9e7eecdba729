package dev.plinth.vector.shard;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What one shard is an index of.
 *
 * @param shards how many its index has
 * @param recipe differs whenever the content would; names and replicas are no part of it, so an index outlives a change of them
 */
public record ShardPlan(ShardId id, Table table, List<Column> columns, int shards, String recipe) {
    /** Empty when the table has no such shard. */
    public static Optional<ShardPlan> of(Catalog catalog, ShardId id) {
        return catalog.findTable(id.tableId())
                .filter(table -> ShardId.all(table).contains(id))
                .map(table -> id.columnId() == ShardId.KEYWORDS ? keywords(id, table) : vectors(id, table));
    }

    public boolean holds(String key) {
        return shards == 1 || ShardId.holding(key, shards) == id.number();
    }

    private static ShardPlan keywords(ShardId id, Table table) {
        KeywordSearch search = requireNonNull(table.definition().search());
        List<Column> columns = search.fields().stream()
                .map(field -> table.column(field).orElseThrow())
                .toList();
        return new ShardPlan(
                id,
                table,
                columns,
                search.shards(),
                recipe(table, columns, List.of(search.language(), search.shards())));
    }

    private static ShardPlan vectors(ShardId id, Table table) {
        List<Column> columns = table.columns().stream()
                .filter(column -> column.id() == id.columnId())
                .toList();
        VectorOptions options = VectorOptions.of(columns.getFirst()).withEmbed(null);
        return new ShardPlan(
                id,
                table,
                columns,
                options.shards(),
                recipe(table, columns, ((ObjectNode) Json.tree(options)).without("replicas")));
    }

    private static String recipe(Table table, List<Column> columns, Object options) {
        return Stream.concat(table.key().stream(), columns.stream())
                .map(column -> column.id() + " " + column.type() + " "
                        + column.options().dimensions())
                .collect(joining(", ", "", "; " + Json.tree(options)));
    }
}
