package dev.plinth.schema;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.schema.change.CatalogCache;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves the catalog and the admins' requests on the bus, and watches the database for other nodes' changes. */
final class SchemaVerticle extends VerticleBase {
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);
    private static final int MOST_REQUESTS = 256;

    private final Bus bus;
    private final CatalogCache catalogs;
    private final SchemaEndpoints operations;
    private final Procedures requests;
    private final Procedures rechecks;
    private Future<Catalog> running = Future.succeededFuture(Catalog.EMPTY);
    private @Nullable Future<Catalog> queued;

    SchemaVerticle(Bus bus, CatalogCache catalogs, SchemaEndpoints operations) {
        this.bus = bus;
        this.catalogs = catalogs;
        this.operations = operations;
        this.requests = new Procedures(bus.vertx(), "schema requests", MOST_REQUESTS);
        this.rechecks = new Procedures(bus.vertx(), "catalog checks", MOST_REQUESTS);
    }

    @Override
    public Future<?> start() {
        Periodic.start(vertx, "catalog check", POLL_INTERVAL, this::recheck);
        List<Future<?>> registrations = new ArrayList<>();
        registrations.add(bus.serve(CatalogContract.FETCH, this::fetch));
        registrations.add(bus.listen(CatalogContract.CHANGED, change -> {
            if (change.version() > catalogs.current().version()) {
                recheck();
            }
        }));
        operations.forEach((endpoint, operation) -> registrations.add(bus.serve(endpoint, request -> {
            request.scope().caller().requireAdmin("read or change the schema");
            return requests.run(() -> operation.apply(request));
        })));
        return Future.all(registrations)
                .onSuccess(_ -> bus.publish(
                        CatalogContract.CHANGED,
                        new CatalogContract.Changed(catalogs.current().version())));
    }

    private Future<CatalogContract.Update> fetch(CatalogContract.Fetch request) {
        Future<Catalog> newest = request.recheck() ? recheck() : Future.succeededFuture(catalogs.current());
        return newest.map(
                catalog -> new CatalogContract.Update(catalog.version() > request.knownVersion() ? catalog : null));
    }

    /** A check that is already running may have begun too early, so all who ask meanwhile share the next one. */
    private Future<Catalog> recheck() {
        if (queued != null) {
            return queued;
        }
        if (running.isComplete()) {
            running = rechecks.run(catalogs::refresh);
            return running;
        }
        // The running check ends on another thread, so the handler may run before it has even been attached.
        Promise<Catalog> next = Promise.promise();
        queued = next.future();
        running.onComplete(_ -> {
            queued = null;
            running = rechecks.run(catalogs::refresh).onComplete(next);
        });
        return next.future();
    }
}
