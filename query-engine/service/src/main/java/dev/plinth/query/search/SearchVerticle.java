package dev.plinth.query.search;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.search.IndexFileContract;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.query.read.PageSizes;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.function.Function;

/** Everything about search but the searches: the rows for the vector service, embeddings, and an admin's view of the indexes. */
public final class SearchVerticle extends VerticleBase {
    private static final int MOST_UNDER_WAY = 64;

    private final Bus bus;
    private final RecordStore store;
    private final Limits limits;
    private final CatalogFollower catalog;
    private final Procedures procedures;

    public SearchVerticle(Bus bus, Settings settings, RecordStore store) {
        this.bus = bus;
        this.store = store;
        this.limits = Limits.from(settings);
        this.catalog = new CatalogFollower(bus);
        this.procedures = new Procedures(bus.vertx(), "requests about indexes", MOST_UNDER_WAY);
    }

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        Reader committed = store.openCommittedReader();
        PageSizes sizes = new PageSizes();
        SearchContext engine = new SearchContext(bus, store.outbox(), reader);
        return Future.all(List.of(
                catalog.start(),
                bus.serve(
                        SourceContract.SCAN,
                        scan -> catalog.with(current -> sizes.read(
                                scan.columns(),
                                size -> new SourceRows(committed, current, scan.columns())
                                        .scan(scan.after(), scan.limit(), size)))),
                bus.serve(
                        SourceContract.COUNT,
                        scan -> catalog.with(
                                current -> new SourceRows(committed, current, scan.columns()).count(scan.after()))),
                bus.serve(
                        SourceContract.FETCH,
                        fetch -> catalog.with(current -> sizes.read(
                                fetch.columns(),
                                size -> new SourceRows(committed, current, fetch.columns()).fetch(fetch, size)))),
                bus.serve(
                        SearchContract.STORE,
                        request -> catalog.with(current -> {
                            Access access = access(current, request.scope());
                            return new VectorWrites(
                                            engine,
                                            access,
                                            access.table(request.scope().database(), request.table()),
                                            request)
                                    .store();
                        })),
                bus.serve(
                        SearchContract.STATUS,
                        index -> asAdmin(index, table -> new IndexReport(engine, table, index.column()).status())),
                bus.serve(
                        SearchContract.REBUILD,
                        index -> asAdmin(
                                index,
                                table -> new IndexReport(engine, table, index.column())
                                        .rebuild()
                                        .status())),
                bus.serve(
                        SearchContract.PREWARM,
                        index -> asAdmin(
                                index,
                                table -> new IndexReport(engine, table, index.column())
                                        .prewarm()
                                        .status())),
                bus.serve(
                        IndexFileContract.DOWNLOAD,
                        shard -> asAdmin(shard.index(), table -> new IndexFiles(engine, table, shard).download())),
                bus.serve(IndexFileContract.UPLOAD, upload -> install(engine, upload)),
                bus.serve(
                        SearchContract.RECALL,
                        trial -> asAdmin(trial.index(), table -> new RecallTrial(engine, table, trial).run()))));
    }

    private Future<SearchContract.Answer> install(SearchContext engine, IndexFileContract.Upload upload) {
        SearchContract.OfIndex index = upload.shard().index();
        return asAdmin(index, table -> {
            new IndexFiles(engine, table, upload.shard()).install(upload.file());
            return new IndexReport(engine, table, index.column()).status();
        });
    }

    private <T> Future<T> asAdmin(SearchContract.OfIndex index, Function<SearchableColumns, T> work) {
        index.scope().caller().requireAdmin("look after indexes");
        return catalog.with(current -> {
            Access access = access(current, index.scope());
            SearchableColumns table =
                    new SearchableColumns(access, access.table(index.scope().database(), index.table()));
            return procedures.run(() -> work.apply(table));
        });
    }

    private Access access(Catalog current, Scope scope) {
        return new Access(current, scope.caller(), limits, bus.clock().instant());
    }
}
