package dev.plinth.query.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Vectors;
import dev.plinth.query.plan.Projection;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.ranking.MaxSim;
import dev.plinth.ranking.ScoredRow;
import dev.plinth.store.read.ColumnPath;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;

/**
 * Reads the many vectors of each found record, within limits, and ranks the records again by {@link MaxSim}.
 */
final class LateInteraction {
    private static final int ROWS_AT_ONCE = 16;
    private static final long MOST_NUMBERS_READ = 8_000_000;
    private static final long MOST_PRODUCTS = 500_000_000;

    private final Vertx vertx;
    private final MeteredReader reader;
    private final Table table;
    private final Column column;
    private final Condition eligible;
    private final Metric metric;
    private final int fetchK;
    private final List<float[]> queries;
    private final int dimensions;
    private long numbersRead;

    /** For one search. */
    LateInteraction(Vertx vertx, MeteredReader reader, SearchableColumns table, Search.MaxSim given) {
        FieldAccess fields = table.access().fields(table.table());
        this.vertx = vertx;
        this.reader = reader;
        this.table = table.table();
        this.column =
                fields.column(given.column()).orElseThrow(() -> table.table().unknownField(given.column()));
        if (table.readable(column).isFalse()) {
            throw fields.forbidden("search by", given.column());
        }
        if (column.storedKind() != ValueKind.JSON && column.storedKind() != ValueKind.VECTOR) {
            throw ErrorCode.INVALID_REQUEST.because("maxSim needs a json or vector column that is not encrypted, and \""
                    + column.name() + "\" is none.");
        }
        this.eligible = Condition.and(table.readable(column), Condition.not(new Condition.IsNull(column)));
        this.metric = given.metric();
        this.fetchK = given.fetchK();
        this.dimensions = given.vectors().getFirst().size();
        this.queries = QueryVectors.parse(dimensions, metric, "maxSim.vectors", given.vectors()).stream()
                .map(vector -> Vectors.prepared(metric, vector))
                .toList();
    }

    /** The rows that have vectors which the caller may read. */
    Condition eligible() {
        return eligible;
    }

    int fetchK() {
        return fetchK;
    }

    /** A record whose value does not fit the query is left out, so that it cannot spoil everybody's searches. */
    Future<List<ScoredRow>> rescore(List<ScoredRow> candidates, int limit) {
        numbersRead = 0;
        Future<List<ScoredRow>> rescored = Future.succeededFuture(new ArrayList<>());
        for (List<ScoredRow> some :
                candidates.stream().gather(Gatherers.windowFixed(ROWS_AT_ONCE)).toList()) {
            rescored = rescored.compose(
                    earlier -> reader.briefly(part -> rescoreInto(new KeyedSelect(part, table), earlier, some)));
        }
        return rescored.map(all -> {
            if (all.isEmpty() && numbersRead > 0) {
                throw ErrorCode.INVALID_VALUE.because("No record that was found has vectors of " + dimensions
                        + " dimensions in \"" + column.name() + "\", as maxSim.vectors are.");
            }
            return all.stream().sorted(ScoredRow.BEST_FIRST).limit(limit).toList();
        });
    }

    private Future<List<ScoredRow>> rescoreInto(KeyedSelect select, List<ScoredRow> rescored, List<ScoredRow> some) {
        Projection projection = new Projection();
        int cell = projection.value(ColumnPath.of(column));
        return select.rows(
                        projection, eligible, some.stream().map(ScoredRow::key).toList())
                .compose(rows -> vertx.executeBlocking(
                        () -> {
                            for (ScoredRow candidate : some) {
                                Object[] row = rows.get(candidate.key());
                                List<float[]> vectors = row == null ? List.of() : vectorsIn(row[cell]);
                                if (!vectors.isEmpty()) {
                                    rescored.add(MaxSim.score(candidate, metric, queries, vectors));
                                }
                            }
                            return rescored;
                        },
                        false));
    }

    /** Those that can be measured against the query. Vectors of zeros, which models pad with, are no match. */
    private List<float[]> vectorsIn(Object value) {
        List<float[]> held = value instanceof float[] flat ? cut(flat) : listed((JsonNode) value);
        numbersRead +=
                Math.max(1, held.stream().mapToLong(vector -> vector.length).sum());
        if (numbersRead > MOST_NUMBERS_READ || numbersRead * queries.size() > MOST_PRODUCTS) {
            throw ErrorCode.LIMIT_EXCEEDED.because("maxSim may read " + MOST_NUMBERS_READ + " numbers and make "
                    + MOST_PRODUCTS + " multiplications. Lower maxSim.fetchK, or send fewer vectors.");
        }
        return held.stream()
                .filter(vector -> vector.length == dimensions
                        && Metric.COSINE.unmetNeed(vector) == null
                        && metric.unmetNeed(vector) == null)
                .map(vector -> Vectors.prepared(metric, vector))
                .toList();
    }

    private List<float[]> cut(float[] flat) {
        return flat.length % dimensions != 0
                ? List.of(flat)
                : IntStream.range(0, flat.length / dimensions)
                        .mapToObj(part -> Arrays.copyOfRange(flat, part * dimensions, (part + 1) * dimensions))
                        .toList();
    }

    private static List<float[]> listed(JsonNode value) {
        return value.valueStream()
                .filter(JsonNode::isArray)
                .map(numbers -> {
                    float[] vector = new float[numbers.size()];
                    for (int index = 0; index < vector.length; index++) {
                        vector[index] = numbers.get(index).isNumber()
                                ? numbers.get(index).floatValue()
                                : Float.NaN;
                    }
                    return vector;
                })
                .toList();
    }
}
