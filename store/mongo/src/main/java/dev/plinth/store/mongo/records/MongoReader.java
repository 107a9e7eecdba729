package dev.plinth.store.mongo.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Table;
import dev.plinth.core.time.Deadline;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.SchemaDependencies;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.pipeline.AggregatePipeline;
import dev.plinth.store.mongo.pipeline.FilterStages;
import dev.plinth.store.mongo.pipeline.SelectPipeline;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.RowCollector;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.Document;

/** Runs pipelines, and gives an answer only if the collections that it came from stayed in place meanwhile. */
final class MongoReader implements Reader {
    private static final long MILLISECONDS_BETWEEN_LOOKS = 10;

    private final Vertx vertx;
    private final SchemaWatch watch;
    private final Commands commands;
    private final Duration longestWait;
    private volatile boolean gaveWay;

    /** @param longestWait how long to wait while a schema change moves a collection, before failing with {@code CONTENDED} */
    MongoReader(Vertx vertx, SchemaWatch watch, Commands commands, Duration longestWait) {
        this.vertx = vertx;
        this.watch = watch;
        this.commands = commands;
        this.longestWait = longestWait;
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return answer(footprint -> {
            SelectPipeline pipeline = new SelectPipeline(footprint, select);
            return portion(
                    footprint,
                    select.table(),
                    select.limit(),
                    pipeline.stages(),
                    () -> new RowCollector<>(budget, HeapSize::of, pipeline::decode));
        });
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return answer(footprint -> {
            List<Document> stages =
                    new FilterStages(footprint, table.tableName()).filter(where).stages();
            return guarded(footprint, () -> commands.count(MongoNames.collection(table.tableName()), stages));
        });
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return answer(footprint -> {
            AggregatePipeline pipeline = new AggregatePipeline(footprint, aggregation);
            return portion(
                            footprint,
                            aggregation.table(),
                            aggregation.limit(),
                            pipeline.stages(),
                            () -> new RowCollector<>(budget, HeapSize::of, pipeline::decode))
                    .map(groups -> groups.rows().isEmpty()
                            ? new PartialResult(pipeline.rowsOfNoDocuments(), 0, false)
                            : groups);
        });
    }

    /** What {@code kept} makes of each of the first matching documents by key, as it arrives. Blocks. */
    <T> List<T> documents(Table table, Condition where, int limit, Function<Document, T> kept) {
        if (limit == 0) {
            return List.of();
        }
        SchemaDependencies footprint = new SchemaDependencies();
        Document byKey = new Document();
        table.key().forEach(column -> byKey.put(MongoNames.field(column), 1));
        List<Document> stages = new FilterStages(footprint, table.tableName())
                .filter(where)
                .add("$sort", byKey)
                .add("$limit", limit)
                .stages();
        Supplier<Future<List<T>>> read = () -> {
            List<T> found = new ArrayList<>();
            return commands.stream(
                            MongoNames.collection(table.tableName()),
                            stages,
                            document -> found.add(kept.apply(document)))
                    .map(found);
        };
        // The caller holds the table itself in place.
        return (RowMatcher.staysInRow(where) ? read.get() : guarded(footprint, read)).await();
    }

    /** Whether a read has failed with {@code CONTENDED}. */
    boolean gaveWay() {
        return gaveWay;
    }

    /** Each attempt collects afresh. MongoDB refuses a limit of 0. */
    private Future<PartialResult> portion(
            SchemaDependencies footprint,
            Table table,
            int limit,
            List<Document> stages,
            Supplier<RowCollector<Document>> collectors) {
        if (limit == 0) {
            return Future.succeededFuture(collectors.get().portion());
        }
        return guarded(footprint, () -> {
            RowCollector<Document> rows = collectors.get();
            return commands.stream(MongoNames.collection(table.tableName()), stages, rows::add)
                    .map(_ -> rows.portion());
        });
    }

    private <T> Future<T> guarded(SchemaDependencies footprint, Supplier<Future<T>> read) {
        Deadline deadline = Deadline.in(longestWait);
        SchemaWatch.Observation known = watch.latest();
        Future<T> answer = footprint.fits(known)
                ? attempt(footprint, read, known, deadline)
                : watch.fresh().compose(observation -> whenInPlace(footprint, read, observation, deadline));
        return answer.andThen(outcome -> {
            if (outcome.failed() && PlinthException.hasCode(outcome.cause(), ErrorCode.CONTENDED)) {
                gaveWay = true;
            }
        });
    }

    private <T> Future<T> whenInPlace(
            SchemaDependencies footprint,
            Supplier<Future<T>> read,
            SchemaWatch.Observation observation,
            Deadline deadline) {
        if (!footprint.isMoving(observation)) {
            return footprint.fits(observation)
                    ? attempt(footprint, read, observation, deadline)
                    : Future.failedFuture(StoreErrors.schemaChanged());
        }
        if (deadline.hasPassed()) {
            return Future.failedFuture(StoreErrors.contended());
        }
        return vertx.timer(MILLISECONDS_BETWEEN_LOOKS)
                .compose(_ -> watch.fresh())
                .compose(later -> whenInPlace(footprint, read, later, deadline));
    }

    private <T> Future<T> attempt(
            SchemaDependencies footprint, Supplier<Future<T>> read, SchemaWatch.Observation before, Deadline deadline) {
        Future<T> answer = read.get();
        return answer.transform(_ ->
                answer.failed() && !PlinthException.hasCode(answer.cause(), ErrorCode.SCHEMA_CHANGED)
                        ? answer
                        : watch.fresh()
                                .compose(after -> footprint.stoodBetween(before, after)
                                        ? answer
                                        : whenInPlace(footprint, read, after, deadline)));
    }

    /** A request that cannot be written as a pipeline fails its future, as one that the server refuses does. */
    private static <T> Future<T> answer(Function<SchemaDependencies, Future<T>> read) {
        try {
            return Commands.onCallersContext(read.apply(new SchemaDependencies()));
        } catch (PlinthException refusal) {
            return Future.failedFuture(refusal);
        }
    }
}
