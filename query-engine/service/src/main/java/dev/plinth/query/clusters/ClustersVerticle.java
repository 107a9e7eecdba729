package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs and keeps an admin's clusterings, and assigns rows to the saved ones as they are written. */
public final class ClustersVerticle extends VerticleBase {
    private static final int MOST_RUNS = 4;
    private static final int MOST_OTHER_REQUESTS = 32;

    private final Bus bus;
    private final RecordStore store;
    private final Transactions transactions;
    private final FieldCipher cipher;
    private final Limits limits;
    private final boolean assigns;
    private final CatalogFollower catalog;
    private final Procedures runs;
    private final Procedures requests;
    private @Nullable ClusterAssigner assigner;

    /** @param assigns false on a replica, where the assignments arrive from the master */
    public ClustersVerticle(
            Bus bus, RecordStore store, Transactions transactions, FieldCipher cipher, Limits limits, boolean assigns) {
        this.assigns = assigns;
        this.bus = bus;
        this.store = store;
        this.transactions = transactions;
        this.cipher = cipher;
        this.limits = limits;
        this.catalog = new CatalogFollower(bus);
        this.runs = new Procedures(bus.vertx(), "clusterings", MOST_RUNS);
        this.requests = new Procedures(bus.vertx(), "requests about clusterings", MOST_OTHER_REQUESTS);
    }

    @Override
    public Future<?> start() {
        ClusteringContext shared = new ClusteringContext(
                bus,
                store.openReader(),
                transactions,
                cipher,
                new ClusteringRepository(bus),
                new ClusterModelRepository(bus),
                new ComputePool("cluster assignment"));
        assigner = assigns ? new ClusterAssigner(shared, () -> access(catalog.await(), new Caller.Service())) : null;
        return Future.all(List.of(
                catalog.start(),
                assigner == null ? Future.succeededFuture() : assigner.start(),
                bus.serve(
                        ClustersContract.RUN,
                        run -> asAdmin(
                                runs,
                                run.of(),
                                (access, table) -> answer(new ClusteringRun(shared, access, table, run).answer()))),
                bus.serve(ClustersContract.LIST, of -> report(shared, of, report -> answer(report.list()))),
                bus.serve(
                        ClustersContract.GET,
                        named -> report(shared, named.of(), report -> answer(report.one(named.name())))),
                bus.serve(
                        ClustersContract.MEMBERS,
                        request -> report(shared, request.clustering().of(), report -> report.members(request))),
                bus.serve(
                        ClustersContract.ASSIGN,
                        request -> report(shared, request.clustering().of(), report -> answer(report.assign(request)))),
                bus.serve(
                        ClustersContract.DELETE,
                        named -> asAdmin(requests, named.of(), (_, table) -> {
                            shared.clusterings().retire(shared.clusterings().named(table, named.name()));
                            return Nothing.NOTHING;
                        }))));
    }

    @Override
    public Future<?> stop() {
        return assigner == null ? Future.succeededFuture() : assigner.stop();
    }

    private <T> Future<T> report(
            ClusteringContext shared, ClustersContract.OfTable of, Function<ClusteringReports, T> work) {
        return asAdmin(
                requests,
                of,
                (access, table) -> work.apply(
                        new ClusteringReports(shared, access(access.catalog(), new Caller.Service()), table)));
    }

    private <T> Future<T> asAdmin(
            Procedures procedures, ClustersContract.OfTable of, BiFunction<Access, Table, T> work) {
        of.scope().caller().requireAdmin("cluster records");
        return catalog.with(current -> {
            Access access = access(current, of.scope().caller());
            Table table = access.table(of.scope().database(), of.table());
            return procedures.run(() -> work.apply(access, table));
        });
    }

    private Access access(Catalog current, Caller caller) {
        return new Access(current, caller, limits, bus.clock().instant());
    }

    private static ClustersContract.Answer answer(ObjectNode json) {
        return new ClustersContract.Answer(Json.bytes(json));
    }
}
