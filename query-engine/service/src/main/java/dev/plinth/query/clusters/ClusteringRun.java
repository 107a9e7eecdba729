package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.Identifiers;
import dev.plinth.query.search.SearchableColumns;
import dev.plinth.store.read.Select;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One request to cluster a table: check it, draw the sample, have the vector service fit it, and save it if asked. Blocks. */
final class ClusteringRun {
    private final ClusteringContext context;
    private final Table table;
    private final ClustersContract.Run run;
    private final Column column;
    private final Condition eligible;
    private final Metric metric;
    private final FitContract.@Nullable Tagging tagging;

    ClusteringRun(ClusteringContext context, Access access, Table table, ClustersContract.Run run) {
        this.context = context;
        this.table = table;
        this.run = run;
        this.column = new SearchableColumns(access, table).vectorColumn(run.column());
        this.eligible = Condition.and(
                access.filter(table, Filters.parse(run.filter(), access.limits())),
                Condition.not(new Condition.IsNull(column)));
        this.metric = metricFor(VectorOptions.of(column).metric(), run.algorithm());
        this.tagging = tagging(access.fields(table));
    }

    ObjectNode answer() {
        plan();
        Sample sample = Sample.draw(context.reader(), table, eligible, sampleSize(), run.seed());
        FitContract.Fit fit = new FitContract.Fit(
                columns(List.of(column)), sample.keys(), metric, run.algorithm(), run.seed(), tagging);
        FitContract.Fitted fitted = context.bus().call(FitContract.FIT, fit).await();
        TrainedModel learned = TrainedModel.of(fitted);
        ObjectNode summary = summary(sample, fitted);
        ObjectNode answer = plan().map(plan -> ClusteringReports.heading(table, save(plan, learned, summary), false))
                .orElseGet(() -> Json.object().put("column", column.name()).setAll(summary));
        learned.describe(
                table,
                fitted.members().stream()
                        .collect(Collectors.groupingBy(
                                member -> member.assignment().cluster(), Collectors.counting())),
                answer);
        if (run.assignments()) {
            fitted.members().stream()
                    .sorted(Comparator.comparing(FitContract.Member::key, RowKeys.ORDER))
                    .map(member -> ClusterMembers.describe(table, member.key(), member.assignment()))
                    .forEach(answer.putArray("assignments")::add);
        }
        return answer;
    }

    /** Made before the fit, to refuse early, and again after it. */
    private Optional<SavingPlan> plan() {
        return Optional.ofNullable(run.saving())
                .map(saving -> SavingPlan.check(
                        table, saving, run.filter(), context.clusterings().of(table)));
    }

    private SavedClustering save(SavingPlan plan, TrainedModel learned, ObjectNode summary) {
        SavedClustering saved = new SavedClustering(
                Identifiers.text(),
                SavedClustering.FORMAT,
                table.id(),
                plan.name(),
                column.id(),
                plan.target().map(Column::id).orElse(null),
                run.filter(),
                summary,
                SavedClustering.Phase.SCANNING,
                null,
                context.clusterings().head(table.id()),
                0,
                null,
                context.bus().clock().instant().truncatedTo(ChronoUnit.MILLIS));
        context.clusterings().add(saved, ClusterModelRepository.writes(saved.id(), learned), plan.replaced());
        return saved;
    }

    private ObjectNode summary(Sample sample, FitContract.Fitted fitted) {
        FitContract.Quality quality = fitted.quality();
        return Json.object()
                .put("algorithm", run.algorithm().apiName())
                .put("metric", metric.apiName())
                .put("seed", run.seed())
                .put("rows", sample.rows())
                .put("sampled", fitted.members().size())
                .put("k", fitted.model().centres().size())
                .put("inertia", quality.inertia())
                .put("silhouette", quality.silhouette())
                .put("iterations", quality.iterations())
                .put("converged", quality.converged());
    }

    private int sampleSize() {
        Algorithm algorithm = run.algorithm();
        int dimensions = dimensions();
        if (!(algorithm instanceof Algorithm.Hdbscan)
                && (long) algorithm.fewestRows() * dimensions > ClusterModel.MOST_NUMBERS) {
            throw ErrorCode.LIMIT_EXCEEDED.because("With " + dimensions + " dimensions, k may be at most "
                    + ClusterModel.MOST_NUMBERS / dimensions + ".");
        }
        int size = requireNonNullElse(run.sample(), algorithm.usualRows(dimensions));
        if (size > algorithm.mostRows(dimensions)) {
            throw ErrorCode.LIMIT_EXCEEDED.because("With " + dimensions + " dimensions, the sample for "
                    + algorithm.apiName() + " may be at most " + algorithm.mostRows(dimensions)
                    + " records. A saved clustering assigns all the others.");
        }
        return size;
    }

    private int dimensions() {
        return context.reader().select(Select.columns(table, List.of(column), eligible, 1)).await().stream()
                .map(row -> Math.max(1, ((float[]) row[0]).length))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because("No record of " + table.name()
                        + (run.filter() == null ? "" : " that passes the filter") + " has a vector to cluster."));
    }

    /** A mean is the centre of its points only under Euclidean distance, and the inner product is not a distance. */
    private static Metric metricFor(Metric own, Algorithm algorithm) {
        if (algorithm instanceof Algorithm.Hdbscan) {
            return own == Metric.IP || own == Metric.L2SQ ? Metric.L2 : own;
        }
        if (own == Metric.HAVERSINE) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "Latitudes and longitudes have no plain mean. Give \"algorithm\": \"hdbscan\".");
        }
        return own == Metric.COSINE ? own : Metric.L2;
    }

    private FitContract.@Nullable Tagging tagging(FieldAccess fields) {
        Optional<KeywordSearch> keywords =
                Optional.ofNullable(table.definition().search());
        List<Column> texts = Optional.ofNullable(run.tags().from())
                .or(() -> Optional.ofNullable(VectorOptions.of(column).embed()).map(VectorOptions.Embed::from))
                .or(() -> keywords.map(KeywordSearch::fields))
                .orElse(List.of())
                .stream()
                .distinct()
                .map(name -> fields.column(name).orElseThrow(() -> table.unknownField(name)))
                .toList();
        for (Column text : texts) {
            if (text.kind() != ValueKind.TEXT
                    || text.encrypted()
                    || fields.readable(text).isFalse()) {
                throw ErrorCode.INVALID_REQUEST.because(
                        "Tags come from text columns that are not encrypted, and \"" + text.name() + "\" is none.");
            }
        }
        KeywordSearch.Language language = Optional.ofNullable(run.tags().language())
                .or(() -> keywords.map(KeywordSearch::language))
                .orElse(KeywordSearch.Language.ENGLISH);
        return texts.isEmpty()
                ? null
                : new FitContract.Tagging(columns(texts), language, run.tags().count());
    }

    private SourceContract.Columns columns(List<Column> columns) {
        return new SourceContract.Columns(
                table.id(),
                table.definition().revision(),
                columns.stream().map(Column::id).toList());
    }
}
