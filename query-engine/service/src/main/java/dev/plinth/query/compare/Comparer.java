package dev.plinth.query.compare;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.contract.search.ComparisonContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Vectors;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.read.Presenter;
import dev.plinth.ranking.StableMatching;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers one request for distances or for a join. Blocks. */
record Comparer(Presenter presenter, Access access, ComputePool cores) {
    private static final int MOST_IN_MATRIX = 1_000;
    private static final int MOST_JOINED = 10_000;
    private static final long MOST_WORK = 2_000_000_000L;
    private static final long MOST_WORK_FOR_ADMINS = 40_000_000_000L;

    /** What a pair costs however short its vectors are, in dimensions. */
    private static final int LEAST_COST = 32;

    /** How many times as long a logarithm takes as a multiplication. */
    private static final int COST_OF_LOGARITHMS = 20;

    SearchContract.Answer distances(ComparisonContract.Distances request) {
        ComparisonSide from = operand(request.scope(), request.from());
        ComparisonSide to = request.to() == null ? from : operand(request.scope(), request.to());
        Metric metric = metric(request.metric(), from, to);
        VectorSet rows = from.read(metric, MOST_IN_MATRIX);
        VectorSet columns = request.to() == null ? rows : to.read(metric, MOST_IN_MATRIX);
        requireComparable(rows, columns, metric);
        return new SearchContract.Answer(cores.compute(() -> presenter
                .reader()
                .memory()
                .render(out -> {
                    out.writeStartObject();
                    out.writeStringField("metric", metric.apiName());
                    writeLabels("rows", from.table(), rows, out);
                    writeLabels("columns", to.table(), columns, out);
                    out.writeArrayFieldStart("distances");
                    for (float[] row : rows.vectors()) {
                        out.writeStartArray();
                        for (float[] column : columns.vectors()) {
                            out.writeNumber(Vectors.distance(metric, row, column));
                        }
                        out.writeEndArray();
                    }
                    out.writeEndArray();
                    out.writeEndObject();
                })));
    }

    SearchContract.Answer join(ComparisonContract.Pairing request) {
        ComparisonSide left = operand(request.scope(), request.left());
        ComparisonSide right = operand(request.scope(), request.right());
        RecordPlan leftPlan = left.plan(request.rendering());
        RecordPlan rightPlan = right.plan(request.rendering());
        Metric metric = metric(request.metric(), left, right);
        int most = Math.min(MOST_JOINED, access.limits().perPage());
        VectorSet lefts = left.read(metric, most);
        VectorSet rights = right.read(metric, most);
        requireComparable(lefts, rights, metric);
        boolean oneTable = left.table().id() == right.table().id();
        List<StableMatching.Pair> pairs = cores.compute(() -> StableMatching.of(
                lefts.size(),
                rights.size(),
                (one, other) ->
                        oneTable && lefts.keys().get(one).equals(rights.keys().get(other))
                                ? Float.NaN
                                : Vectors.distance(
                                        metric,
                                        lefts.vectors().get(one),
                                        rights.vectors().get(other)),
                request.threshold()));
        JoinAnswer answer = new JoinAnswer(
                metric,
                JoinAnswer.Half.read(left, leftPlan, lefts, pairs.stream().map(StableMatching.Pair::left)),
                JoinAnswer.Half.read(right, rightPlan, rights, pairs.stream().map(StableMatching.Pair::right)),
                pairs);
        return new SearchContract.Answer(
                cores.compute(() -> presenter.reader().memory().render(answer)));
    }

    private ComparisonSide operand(Scope scope, ComparisonContract.Side side) {
        return new ComparisonSide(presenter, access, scope.database(), side);
    }

    private static Metric metric(@Nullable Metric asked, ComparisonSide one, ComparisonSide other) {
        if (asked == null && one.metric() != other.metric()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "One column measures by " + one.metric().apiName() + " and the other by "
                            + other.metric().apiName() + ". Choose with \"metric\".");
        }
        return requireNonNullElse(asked, one.metric());
    }

    private void requireComparable(VectorSet one, VectorSet other, Metric metric) {
        long pairs = (long) one.size() * other.size();
        if (pairs == 0) {
            return;
        }
        if (one.dimensions() != other.dimensions()) {
            throw ErrorCode.INVALID_VALUE.because("Vectors of " + one.dimensions()
                    + " dimensions cannot be compared with vectors of " + other.dimensions() + ".");
        }
        if (metric == Metric.HAVERSINE && one.dimensions() != 2) {
            throw ErrorCode.INVALID_VALUE.because("The haversine metric needs a latitude and a longitude.");
        }
        long cost = Math.max(LEAST_COST, one.dimensions()) * (metric == Metric.DIVERGENCE ? COST_OF_LOGARITHMS : 1L);
        long mostPairs = (access.caller().privileged() ? MOST_WORK_FOR_ADMINS : MOST_WORK) / cost;
        if (pairs > mostPairs) {
            throw ErrorCode.LIMIT_EXCEEDED.because("That is " + one.size() + " by " + other.size()
                    + " vectors, and you may compare " + mostPairs + " such pairs at once. Narrow either side.");
        }
    }

    /** Vectors that came with the request go by their positions. */
    private static void writeLabels(String name, Table table, VectorSet set, JsonGenerator out) throws IOException {
        out.writeArrayFieldStart(name);
        for (int index = 0; index < set.size(); index++) {
            out.writeObject(
                    set.keys().isEmpty() ? index : RowKeys.id(table, set.keys().get(index)));
        }
        out.writeEndArray();
    }
}
