package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One table's indexes, as of a moment after every write that has been answered. */
record Indexes(Bus bus, Table table, long position) {
    private static final int LONGEST_QUERY = 10_000;

    /** The relay is waited for only when some of the table's events have no position yet. */
    static Future<Indexes> current(Bus bus, Outbox outbox, Table table) {
        return outbox.settledHead(table.id())
                .compose(head -> head.isPresent()
                        ? Future.succeededFuture(head.getAsLong())
                        : bus.call(ChangesContract.HEAD, new ChangesContract.OfTable(table.id()))
                                .map(ChangesContract.Head::position))
                .map(position -> new Indexes(bus, table, position));
    }

    IndexContract.Target target(ShardId shard) {
        return new IndexContract.Target(shard, table.definition().revision(), position);
    }

    /** Asks every shard for its nearest, and keeps the nearest of those. */
    Ranking nearest(Column column, float[] vector, IndexContract.Effort effort) {
        List<ShardId> shards = ShardId.of(table, column);
        return (count, among) -> Future.all(shards.stream()
                        .map(shard -> bus.call(
                                IndexContract.NEAREST,
                                new IndexContract.Nearest(
                                        target(shard),
                                        new Floats(vector),
                                        count,
                                        heldBy(shard, shards.size(), among),
                                        effort)))
                        .toList())
                .map(answers -> answers.<IndexContract.Hits>list().stream()
                        .flatMap(answer -> answer.hits().stream())
                        .sorted(Hit.NEAREST_FIRST)
                        .limit(count)
                        .toList());
    }

    Ranking matching(String query, List<Column> columns) {
        if (query.length() > LONGEST_QUERY) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The keywords are longer than " + LONGEST_QUERY + " characters.");
        }
        IndexContract.Target target = target(ShardId.ofKeywords(table));
        List<Long> columnIds = columns.stream().map(Column::id).toList();
        return (count, among) -> bus.call(
                        IndexContract.MATCHING, new IndexContract.Matching(target, query, columnIds, count, among))
                .map(IndexContract.Hits::hits);
    }

    private static @Nullable List<String> heldBy(ShardId shard, int shards, @Nullable List<String> keys) {
        return keys == null || shards == 1
                ? keys
                : keys.stream()
                        .filter(key -> ShardId.holding(key, shards) == shard.number())
                        .toList();
    }
}
