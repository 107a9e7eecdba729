package dev.plinth.query.search;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.read.Presenter;
import dev.plinth.ranking.MaximalMarginalRelevance;
import dev.plinth.ranking.ReciprocalRankFusion;
import dev.plinth.ranking.ScoredRow;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One search of one table: authorise and plan, rank inside the rules and the filter, read the rows, render. */
final class TableSearch {
    /** How deep each ranking goes, at least, before the two are fused. */
    private static final int FUSED_DEPTH = 50;

    private static final int MOST_ATTEMPTS = 3;

    private final SearchContext context;
    private final Presenter presenter;
    private final Table table;
    private final Search search;
    private final KeyedSelect select;
    private final RecordPlan plan;
    private final Condition permitted;
    private final Condition matching;
    private final @Nullable Column column;
    private final Condition vectorReadable;
    private final List<Column> keywordColumns;
    private final @Nullable Highlights highlights;
    private final @Nullable LateInteraction rescoring;

    /** One for the rows whose vector is readable, and one for keywords. A batch shares what they learn. */
    private record Filters(FilteredSearch vectors, FilteredSearch keywords) {}

    TableSearch(
            SearchContext context,
            Presenter presenter,
            Access access,
            Table table,
            Search search,
            Rendering rendering) {
        SearchableColumns searchable = new SearchableColumns(access, table);
        ListScope scope = ListScope.of(access, table, search.filter(), null);
        this.context = context;
        this.presenter = presenter;
        this.table = table;
        this.search = search;
        this.select = context.select(table);
        this.plan = RecordPlan.of(access, table, search.selection(), rendering);
        this.permitted = scope.permitted();
        this.rescoring = search.maxSim() == null
                ? null
                : new LateInteraction(context.bus().vertx(), presenter.reader(), searchable, search.maxSim());
        Condition rankable =
                rescoring == null ? scope.matching() : Condition.and(scope.matching(), rescoring.eligible());
        this.matching = search.like() == null
                ? rankable
                : Condition.and(
                        rankable,
                        Condition.not(RecordKeys.matching(
                                table, RecordKeys.require(table, search.like()).key())));
        this.column = search.hasVector() ? searchable.vectorColumn(search.column()) : null;
        this.vectorReadable = column == null ? Condition.TRUE : searchable.readable(column);
        this.keywordColumns = search.query() == null ? List.of() : searchable.keywordColumns();
        this.highlights = search.highlight() && search.query() != null
                ? new Highlights(context.bus(), searchable, search.query(), plan.projection())
                : null;
    }

    /** The results for each vector, or for the keywords alone. */
    Future<List<List<SearchResult>>> run() {
        Future<List<float[]>> vectors = column == null
                ? Future.succeededFuture(List.of(new float[0]))
                : new QueryVectors(context.bus(), select, column).of(search, Condition.and(permitted, vectorReadable));
        return vectors.compose(queries -> context.indexes(table).compose(indexes -> {
            Filters filters = filters(true);
            Future<List<List<SearchResult>>> answers = Future.succeededFuture(new ArrayList<>());
            for (float[] query : queries) {
                answers = answers.compose(
                        earlier -> answer(indexes, filters, query, 1).map(results -> {
                            earlier.add(results);
                            return earlier;
                        }));
            }
            return answers;
        }));
    }

    /** A row that goes between its ranking and its reading would leave a gap, so the search is made again. */
    private Future<List<SearchResult>> answer(TableIndexes indexes, Filters filters, float[] query, int attempt) {
        return rank(indexes, filters, query)
                .compose(ranked -> select.rows(
                                plan.projection(),
                                matching,
                                ranked.stream().map(ScoredRow::key).toList())
                        .compose(rows -> rows.size() < ranked.size() && attempt < MOST_ATTEMPTS
                                ? answer(indexes, filters(false), query, attempt + 1)
                                : render(
                                        ranked.stream()
                                                .filter(scored -> rows.containsKey(scored.key()))
                                                .toList(),
                                        rows)));
    }

    private Future<List<ScoredRow>> rank(TableIndexes indexes, Filters filters, float[] query) {
        return rescoring == null
                ? find(indexes, filters, query, search.limit())
                : find(indexes, filters, query, rescoring.fetchK())
                        .compose(found -> rescoring.rescore(found, search.limit()));
    }

    private Future<List<ScoredRow>> find(TableIndexes indexes, Filters filters, float[] query, int count) {
        String words = search.query();
        int depth = column != null && words != null ? Math.max(count, FUSED_DEPTH) : count;
        Future<List<Hit>> byWords = words == null
                ? Future.succeededFuture(List.of())
                : filters.keywords().best(indexes.matching(words, keywordColumns), depth);
        if (column == null) {
            return byWords.map(hits -> hits.stream().map(ScoredRow::byKeywords).toList());
        }
        Metric metric = VectorOptions.of(column).metric();
        return nearest(
                        column,
                        withinThreshold(indexes.nearest(column, query, search.effort())),
                        filters.vectors(),
                        depth)
                .compose(near -> byWords.map(matched -> words == null
                        ? near.stream()
                                .map(hit -> ScoredRow.byDistance(metric, hit))
                                .toList()
                        : ReciprocalRankFusion.fuse(near, matched, search.rrfK(), count)));
    }

    private Future<List<Hit>> nearest(Column measured, Ranking ranking, FilteredSearch filtered, int count) {
        Search.Mmr mmr = search.mmr();
        if (mmr == null) {
            return filtered.best(ranking, count);
        }
        return filtered.best(ranking, mmr.fetchK())
                .compose(hits -> presenter
                        .reader()
                        .briefly(reader -> new KeyedSelect(reader, table)
                                .vectors(measured, Condition.TRUE, FilteredSearch.keysOf(hits))
                                .compose(vectors -> context.bus()
                                        .vertx()
                                        .executeBlocking(
                                                () -> MaximalMarginalRelevance.pick(
                                                        hits,
                                                        vectors,
                                                        VectorOptions.of(measured)
                                                                .metric(),
                                                        mmr.lambda(),
                                                        search.limit()),
                                                false))));
    }

    private Ranking withinThreshold(Ranking ranking) {
        Float threshold = search.threshold();
        return threshold == null
                ? ranking
                : (count, among) -> ranking.top(count, among)
                        .map(hits -> hits.stream()
                                .filter(hit -> hit.measure() <= threshold)
                                .toList());
    }

    private Future<List<SearchResult>> render(List<ScoredRow> ranked, Map<String, Object[]> byKey) {
        List<Object[]> rows =
                ranked.stream().map(scored -> byKey.get(scored.key())).toList();
        Future<List<Map<String, String>>> marked = highlights == null
                ? Future.succeededFuture(List.of())
                : highlights.of(rows, presenter.reader().memory());
        return presenter
                .each(plan, rows)
                .compose(records -> marked.map(marks -> IntStream.range(0, rows.size())
                        .mapToObj(index -> new SearchResult(
                                table.name(),
                                ranked.get(index),
                                records.get(index),
                                marks.isEmpty() ? null : marks.get(index)))
                        .toList()));
    }

    private Filters filters(boolean trustIndex) {
        return new Filters(
                new FilteredSearch(select, Condition.and(matching, vectorReadable), trustIndex),
                new FilteredSearch(select, matching, trustIndex));
    }
}
