package dev.plinth.query.compare;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.search.ComparisonContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.query.read.Presenter;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.util.function.Function;

/** Pairwise distances and semantic joins. They read the database, and need no index. */
public final class ComparisonVerticle extends VerticleBase {
    private static final int MOST_UNDER_WAY = 4;

    private final Bus bus;
    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;
    private final CatalogFollower catalog;
    private final Lane users;

    /** Admins may ask for far more work, which nobody else should have to wait behind. */
    private final Lane admins;

    private record Lane(Procedures procedures, ComputePool cores) {
        Lane(Vertx vertx) {
            this(new Procedures(vertx, "comparisons of vectors", MOST_UNDER_WAY), new ComputePool("comparison"));
        }
    }

    public ComparisonVerticle(Bus bus, RecordStore store, FieldCipher cipher, Limits limits) {
        this.bus = bus;
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
        this.catalog = new CatalogFollower(bus);
        this.users = new Lane(bus.vertx());
        this.admins = new Lane(bus.vertx());
    }

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        return Future.all(
                catalog.start(),
                bus.serve(
                        ComparisonContract.DISTANCES,
                        request -> as(request.scope(), reader, comparer -> comparer.distances(request))),
                bus.serve(
                        ComparisonContract.JOIN,
                        request -> as(request.scope(), reader, comparer -> comparer.join(request))));
    }

    private <T> Future<T> as(Scope scope, Reader reader, Function<Comparer, T> work) {
        Lane lane = scope.caller().privileged() ? admins : users;
        return catalog.with(current -> {
            Access access =
                    new Access(current, scope.caller(), limits, bus.clock().instant());
            return MeteredReader.forAnswer(
                    reader,
                    access,
                    metered -> lane.procedures()
                            .run(() -> work.apply(
                                    new Comparer(new Presenter(metered, cipher, limits), access, lane.cores()))));
        });
    }
}
