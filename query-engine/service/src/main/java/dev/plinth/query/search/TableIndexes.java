package dev.plinth.query.search;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.contract.search.WordCounts;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Sharding;
import dev.plinth.core.schema.Table;
import io.vertx.core.CompositeFuture;
import io.vertx.core.Future;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One table's indexes, as of a moment after every write that has been answered. */
record TableIndexes(ShardRouter router, Table table, long position) {
    private static final int LONGEST_QUERY = 10_000;
    private static final Comparator<Hit> BEST_FIRST =
            Comparator.comparingDouble(Hit::measure).reversed().thenComparing(Hit::key, RowKeys.ORDER);

    /** The relay is waited for only when some of the table's events have no position yet. */
    static Future<TableIndexes> current(SearchContext engine, Table table) {
        return engine.outbox()
                .settledHead(table.id())
                .compose(head -> head.isPresent()
                        ? Future.succeededFuture(head.getAsLong())
                        : engine.bus()
                                .call(ChangesContract.HEAD, new ChangesContract.OfTable(table.id()))
                                .map(ChangesContract.Head::position))
                .map(position -> new TableIndexes(engine.router(), table, position));
    }

    IndexContract.Target target(ShardId shard, IndexContract.Standing least) {
        return new IndexContract.Target(shard, table.definition().revision(), position, least);
    }

    /** Asks every shard for its nearest, and keeps the nearest of those. */
    Ranking nearest(Column column, float[] vector, IndexContract.Effort effort) {
        return (count, among) -> askEach(
                        IndexContract.NEAREST,
                        column.id(),
                        Arrays.hashCode(vector),
                        target -> new IndexContract.Nearest(
                                target, new Floats(vector), count, heldBy(target.shard(), among), effort))
                .map(answers -> merge(answers, Hit.NEAREST_FIRST, count));
    }

    /** Several shards first count the query's words, so that their scores can be compared. */
    Ranking matching(String query, List<Column> columns) {
        if (query.length() > LONGEST_QUERY) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The keywords are longer than " + LONGEST_QUERY + " characters.");
        }
        List<Long> columnIds = columns.stream().map(Column::id).toList();
        Future<WordCounts> counted = ShardId.sharding(table, ShardId.KEYWORDS).shards() == 1
                ? Future.succeededFuture(WordCounts.NONE)
                : askEach(
                                IndexContract.COUNT_WORDS,
                                ShardId.KEYWORDS,
                                query.hashCode(),
                                target -> new IndexContract.Words(target, query, columnIds))
                        .map(counts -> counts.stream().reduce(WordCounts.NONE, WordCounts::plus));
        return (count, among) -> counted.compose(counts -> askEach(
                        IndexContract.MATCHING,
                        ShardId.KEYWORDS,
                        query.hashCode(),
                        target -> new IndexContract.Matching(
                                new IndexContract.Words(target, query, columnIds),
                                counts,
                                count,
                                heldBy(target.shard(), among))))
                .map(answers -> merge(answers, BEST_FIRST, count));
    }

    /** Fails unless every shard answers. */
    private <Q, R> Future<List<R>> askEach(
            Endpoint<Q, R> endpoint, long columnId, int spread, Function<IndexContract.Target, Q> request) {
        Sharding sharding = ShardId.sharding(table, columnId);
        return Future.all(ShardId.of(table, columnId).stream()
                        .map(shard -> router.ask(
                                endpoint, shard, sharding, spread, least -> request.apply(target(shard, least))))
                        .toList())
                .map(CompositeFuture::list);
    }

    private @Nullable List<String> heldBy(ShardId shard, @Nullable List<String> keys) {
        int shards = ShardId.sharding(table, shard.columnId()).shards();
        return keys == null || shards == 1
                ? keys
                : keys.stream()
                        .filter(key -> ShardId.holding(key, shards) == shard.number())
                        .toList();
    }

    private static List<Hit> merge(List<IndexContract.Hits> answers, Comparator<Hit> order, int count) {
        return answers.stream()
                .flatMap(answer -> answer.hits().stream())
                .sorted(order)
                .limit(count)
                .toList();
    }
}
