package dev.plinth.query;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.Aggregator;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.query.read.Presenter;
import dev.plinth.query.read.QueueLister;
import dev.plinth.query.read.TreeWalk;
import dev.plinth.query.request.Writer;
import dev.plinth.query.search.KeywordLists;
import dev.plinth.query.search.SearchContext;
import dev.plinth.query.search.Searcher;
import dev.plinth.query.view.ViewLister;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.function.Function;

/** Answers the records contract and searches on one event loop, each request under one catalog and as its caller. */
final class QueryVerticle extends VerticleBase {
    private final Bus bus;
    private final RecordStore store;
    private final Transactions transactions;
    private final QuerySettings settings;
    private final CatalogFollower catalog;

    @FunctionalInterface
    private interface Read<T> {
        Future<T> run(MeteredReader reader, Access access, Table table);
    }

    QueryVerticle(Bus bus, RecordStore store, Transactions transactions, QuerySettings settings) {
        this.bus = bus;
        this.store = store;
        this.transactions = transactions;
        this.settings = settings;
        this.catalog = new CatalogFollower(bus);
    }

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        FieldCipher cipher = settings.cipher();
        ViewLister views = new ViewLister(vertx, store.views(), cipher, settings.viewTimeout());
        SearchContext engine = new SearchContext(bus, store.outbox(), reader);
        QueueLister queues = new QueueLister(reader, settings.cipher());
        Writer writer = new Writer(vertx, transactions, cipher);
        return Future.all(List.of(
                catalog.start(),
                bus.serve(
                        RecordsContract.GET,
                        request -> onTable(
                                reader,
                                request.scope(),
                                request.table(),
                                (metered, access, table) -> lister(metered).get(access, table, request))),
                bus.serve(
                        RecordsContract.LIST,
                        request -> whenAdmitted(
                                reader,
                                request.scope(),
                                request.table(),
                                (metered, access, table) -> KeywordLists.serves(table, request.search())
                                        ? keywords(engine, metered).list(access, table, request)
                                        : lister(metered).list(access, table, request))),
                bus.serve(
                        RecordsContract.LIST_QUEUE,
                        request -> as(Scope.SYSTEM, access -> queues.list(access, request))),
                bus.serve(
                        RecordsContract.AGGREGATE,
                        request -> whenAdmitted(
                                reader,
                                request.scope(),
                                request.table(),
                                (metered, access, table) -> keywords(engine, metered)
                                        .covered(access, table, request.filter(), request.search())
                                        .compose(rows ->
                                                new Aggregator(metered).aggregate(access, table, rows, request)))),
                bus.serve(
                        SearchContract.SEARCH,
                        request -> whenAdmitted(
                                reader,
                                request.scope(),
                                request.table(),
                                (metered, access, table) ->
                                        searcher(engine, metered).search(access, table, request))),
                bus.serve(SearchContract.SEARCH_ALL, request -> {
                    request.tables().forEach(table -> admit(reader, request.scope(), table));
                    return as(
                            request.scope(),
                            access -> MeteredReader.forAnswer(
                                    reader,
                                    access,
                                    metered -> searcher(engine, metered).searchAll(access, request)));
                }),
                bus.serve(
                        RecordsContract.TREE,
                        request -> whenAdmitted(
                                reader,
                                request.scope(),
                                request.table(),
                                (metered, access, table) ->
                                        new TreeWalk(metered, cipher, access, table, request).walk())),
                bus.serve(
                        RecordsContract.VIEW,
                        request -> whenAdmitted(
                                reader,
                                request.list().scope(),
                                request.list().table(),
                                (metered, access, table) -> views.list(metered, access, table, request))),
                bus.serve(
                        RecordsContract.WRITE, request -> as(request.scope(), access -> writer.write(access, request))),
                bus.serve(
                        RecordsContract.READY,
                        ready -> catalog.current().compose(_ -> store.ping()).map(ready))));
    }

    private Lister lister(MeteredReader reader) {
        return new Lister(reader, settings.cipher(), settings.limits());
    }

    private Searcher searcher(SearchContext engine, MeteredReader reader) {
        return new Searcher(engine.readingWith(reader), new Presenter(reader, settings.cipher(), settings.limits()));
    }

    private KeywordLists keywords(SearchContext engine, MeteredReader reader) {
        return new KeywordLists(engine.readingWith(reader), lister(reader));
    }

    private <T> Future<T> whenAdmitted(Reader reader, Scope scope, String table, Read<T> work) {
        admit(reader, scope, table);
        return onTable(reader, scope, table, work);
    }

    /** For reads that may be costly. Plinth's own services wait their turn, since they bound their own work. */
    private static void admit(Reader reader, Scope scope, String table) {
        if (!scope.caller().isService()) {
            reader.admit(new TableName(scope.database(), table));
        }
    }

    private <T> Future<T> onTable(Reader reader, Scope scope, String table, Read<T> work) {
        return as(
                scope,
                access -> MeteredReader.forAnswer(
                        reader, access, metered -> work.run(metered, access, access.table(scope.database(), table))));
    }

    private <T> Future<T> as(Scope scope, Function<Access, Future<T>> work) {
        // A service may ask for many requests at once, and a sign-in must not wait behind the lists from its address.
        Trace trace = scope.caller().isService() ? Trace.current() : null;
        if (trace != null) {
            trace.forClient("services for " + Trace.currentClient())
                    .cancelledBy(null)
                    .enter();
        }
        return catalog.with(current -> work.apply(new Access(
                current, scope.caller(), settings.limits(), bus.clock().instant())));
    }
}
