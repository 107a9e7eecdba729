package dev.plinth.vector;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Nodes;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.IndexFileContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.vector.cluster.FittingVerticle;
import dev.plinth.vector.embed.Embedder;
import dev.plinth.vector.embed.Embedders;
import dev.plinth.vector.embed.EmbeddingModels;
import dev.plinth.vector.keyword.Highlighter;
import dev.plinth.vector.keyword.KeywordIndex;
import dev.plinth.vector.nearest.VectorIndex;
import dev.plinth.vector.shard.Shard;
import dev.plinth.vector.shard.ShardPlan;
import dev.plinth.vector.transfer.IndexTransfers;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.WorkerExecutor;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Vector and keyword indexes, and embeddings. It loads Lucene, usearch and the model only when a table needs them. */
public final class VectorService extends VerticleBase {
    private static final int MOST_UNDER_WAY = 2_048;
    private static final int MOST_EMBEDDING = 256;
    private static final Duration CATALOG_CHECK = Duration.ofSeconds(1);
    private static final Duration STATUS_PATIENCE = Duration.ofSeconds(1);

    private final Bus bus;
    private final SearchSettings settings;
    private final CatalogFollower catalog;
    private final Procedures waits;
    private final Procedures embeddings;
    private final EmbeddingModels models;
    private final Shards shards;
    private final ShardReconciler custody;
    private final Embedders embedders;
    private final IndexTransfers files;
    private @Nullable WorkerExecutor cores;
    private int searching;
    private long followedVersion;
    private boolean stopping;

    private VectorService(Bus bus, Settings given) {
        this.bus = bus;
        this.settings = SearchSettings.from(given);
        this.catalog = new CatalogFollower(bus);
        this.waits = new Procedures(bus.vertx(), "searches that wait for an index", MOST_UNDER_WAY);
        this.embeddings = new Procedures(bus.vertx(), "embeddings", MOST_EMBEDDING);
        this.models = new EmbeddingModels(given);
        this.shards = new Shards(bus, settings);
        this.embedders = new Embedders(bus, models, Replica.isMaster(given));
        this.files = new IndexTransfers(bus, given, settings.folder());
        this.custody = new ShardReconciler(new VectorNodes(bus), shards);
    }

    public static Future<VectorService> deploy(Bus bus, Settings settings) {
        VectorService service = new VectorService(bus, settings);
        return bus.vertx()
                .deployVerticle(new FittingVerticle(bus, settings))
                .compose(_ -> bus.vertx().deployVerticle(service))
                .map(service);
    }

    /** Comes before a stop: goes on serving until other nodes can, for a limited time. Blocks. */
    public void handOver() {
        Promise<Object> done = Promise.promise();
        context.runOnContext(_ -> custody.handOver(settings.handover()).onComplete(done));
        done.future().await();
    }

    @Override
    public Future<?> start() {
        cores = vertx.createSharedWorkerExecutor("search", Runtime.getRuntime().availableProcessors());
        Telemetry.of(vertx).source("indexes", readings -> new IndexMetrics(bus, catalog, shards).report(readings));
        Periodic.start(vertx, "index placement", CATALOG_CHECK, this::review);
        return Future.all(
                catalog.start(),
                bus.listen(Nodes.CHANGED, _ -> review()),
                bus.listen(ChangesContract.ADVANCED, this::onAdvanced),
                serveSearches(),
                serveUpkeep(),
                serveEmbeddings());
    }

    @Override
    public Future<?> stop() {
        stopping = true;
        Future<?> embedded = embedders.stop();
        models.close();
        return Future.join(embedded, shards.close());
    }

    private Future<?> serveSearches() {
        return Future.all(
                bus.serve(IndexContract.NEAREST, this::nearest),
                bus.serve(IndexContract.MATCHING, this::matching),
                bus.serve(
                        IndexContract.COUNT_WORDS,
                        words -> search(words.target(), KeywordIndex.class, index -> index.count(words))),
                bus.serve(IndexContract.HIGHLIGHT, request -> compute(() -> Highlighter.highlight(request))));
    }

    private Future<?> serveUpkeep() {
        return Future.all(
                bus.serve(
                        IndexContract.OFFER,
                        offer -> catalog.current().map(this::follow).map(_ -> custody.take(offer))),
                bus.serve(IndexContract.STATUS, this::status),
                bus.serve(IndexContract.REBUILD, this::rebuild),
                bus.serve(IndexContract.PREWARM, this::prewarm),
                bus.serve(IndexFileContract.EXPORT, target -> withColumn(target, files::export)),
                bus.serve(
                        IndexFileContract.INSTALL,
                        install -> withColumn(
                                install.target(), (shard, column) -> files.install(shard, column, install.file()))));
    }

    private Future<?> serveEmbeddings() {
        return Future.all(
                bus.serve(EmbeddingContract.EMBED, request -> embeddings.run(() -> models.embed(request))),
                bus.serve(
                        EmbeddingContract.BACKLOG,
                        target -> withEmbedder(target, embedder -> embedder.backlog(target.position()))),
                bus.serve(
                        EmbeddingContract.RETRY,
                        target -> withEmbedder(target, embedder -> {
                            embedder.retry();
                            return Nothing.NOTHING;
                        })));
    }

    private Future<Catalog> review() {
        return catalog.current().map(this::follow).map(current -> {
            custody.releaseWhatOthersServe();
            embedders.review();
            return current;
        });
    }

    private Catalog follow(Catalog current) {
        if (stopping) {
            throw ErrorCode.UNAVAILABLE.because("The vector service is stopping. Try again shortly.");
        }
        if (current.version() > followedVersion) {
            followedVersion = current.version();
            embedders.follow(current);
        }
        custody.follow(current);
        return current;
    }

    private void onAdvanced(ChangesContract.Advanced advanced) {
        shards.onAdvanced(advanced);
        embedders.onAdvanced(advanced);
        catalog.current().map(this::follow).onSuccess(current -> {
            advanced.heads().keySet().stream()
                    .flatMap(id -> current.findTable(id).stream())
                    .forEach(custody::wake);
        });
    }

    private Future<IndexContract.Hits> nearest(IndexContract.Nearest request) {
        float[] vector = request.vector().values();
        return search(
                request.target(),
                VectorIndex.class,
                index -> new IndexContract.Hits(
                        index.nearest(vector, request.count(), request.among(), request.effort())));
    }

    private Future<IndexContract.Hits> matching(IndexContract.Matching request) {
        return search(
                request.words().target(), KeywordIndex.class, index -> new IndexContract.Hits(index.matching(request)));
    }

    private Future<Nothing> rebuild(IndexContract.Target target) {
        return at(target, _ -> {
            custody.serving(target).rebuild();
            return Future.succeededFuture(Nothing.NOTHING);
        });
    }

    private Future<Nothing> prewarm(IndexContract.Target target) {
        return search(target, VectorIndex.class, index -> {
            index.prewarm();
            return Nothing.NOTHING;
        });
    }

    private <I, R> Future<R> search(IndexContract.Target target, Class<I> type, Function<I, R> work) {
        return at(target, _ -> {
            Shard shard = custody.serving(target);
            Future<?> caughtUp = shard.hasReached(target.position())
                    ? Future.succeededFuture()
                    : waits.run(() -> catchUp(shard, target.position()));
            return caughtUp.compose(_ -> compute(() -> shard.search(index -> work.apply(type.cast(index)))));
        });
    }

    /** With the column as it is named now. */
    private <T> Future<T> withColumn(IndexContract.Target target, BiFunction<Shard, Column, Future<T>> work) {
        return at(target, current -> {
            Shard shard = custody.serving(target);
            Column column = ShardPlan.of(current, target.shard())
                    .orElseThrow()
                    .columns()
                    .getFirst();
            return waits.run(() -> catchUp(shard, 0)).compose(_ -> work.apply(shard, column));
        });
    }

    private Shard catchUp(Shard shard, long position) throws InterruptedException {
        if (shard.await(position, settings.patience())) {
            return shard;
        }
        IndexContract.ShardStatus status = shard.status(position);
        throw ErrorCode.UNAVAILABLE.because("The index has not caught up with its table yet. "
                + requireNonNullElse(status.problem(), "Try again shortly."));
    }

    private Future<IndexContract.ShardStatus> status(IndexContract.Target target) {
        return at(target, _ -> {
            Shard shard = custody.serving(target);
            return waits.run(() -> {
                shard.await(target.position(), STATUS_PATIENCE);
                return shard.status(target.position());
            });
        });
    }

    private <T> Future<T> withEmbedder(IndexContract.Target target, Function<Embedder, T> work) {
        return at(target, _ -> {
            Embedder embedder = embedders.get(target.shard().columnId());
            return waits.run(() -> work.apply(embedder));
        });
    }

    /**
     * Runs the work if both sides have the same revision of the table. Otherwise it fails, and the sender plans again.
     */
    private <T> Future<T> at(IndexContract.Target target, Function<Catalog, Future<T>> work) {
        return catalog.with(current -> {
            Table table = follow(current).requireTable(target.shard().tableId());
            if (table.definition().revision() != target.revision()) {
                throw ErrorCode.SCHEMA_CHANGED.because("The table was changed during the search. Try again.");
            }
            return work.apply(current);
        });
    }

    private <T> Future<T> compute(Callable<T> work) {
        if (searching == MOST_UNDER_WAY) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many searches are under way. Try again shortly."));
        }
        searching++;
        return requireNonNull(cores).executeBlocking(work, false).andThen(_ -> searching--);
    }
}
