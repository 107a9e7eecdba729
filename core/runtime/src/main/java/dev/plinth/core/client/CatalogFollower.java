package dev.plinth.core.client;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one verticle's copy of the catalog current: by hint, by polling in case a hint is lost, and by asking again
 * when work finds it stale. Use it only on that verticle's context, except for {@link #await}.
 */
public final class CatalogFollower {
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);
    private static final int MOST_RETRIES = 5;

    private final Bus bus;
    private Catalog catalog = Catalog.EMPTY;
    private long announcedVersion = 1;
    private @Nullable Future<Catalog> catchingUp;
    private volatile @Nullable Context context;

    public CatalogFollower(Bus bus) {
        this.bus = bus;
    }

    /** Does not wait for a catalog, since the schema service may start later. */
    public Future<?> start() {
        context = bus.vertx().getOrCreateContext();
        Periodic.start(bus.vertx(), "catalog follower", POLL_INTERVAL, () -> fetch(false));
        return bus.listen(
                CatalogContract.CHANGED, change -> announcedVersion = Math.max(announcedVersion, change.version()));
    }

    /** Waits only while a newer version has been announced and not yet fetched. */
    public Future<Catalog> current() {
        if (catalog.version() >= announcedVersion) {
            return Future.succeededFuture(catalog);
        }
        if (catchingUp == null || catchingUp.isComplete()) {
            long wanted = announcedVersion;
            catchingUp = fetch(true).andThen(fetched -> {
                // If the database does not have the announced version, stop waiting for it.
                if (fetched.succeeded() && announcedVersion == wanted && catalog.version() > 0) {
                    announcedVersion = catalog.version();
                }
            });
        }
        return Trace.borrowing(catchingUp)
                .compose(fetched -> fetched.version() == 0 ? Future.failedFuture(notLoaded()) : current());
    }

    /** As {@link #current}, from a thread that may block. */
    public Catalog await() {
        return onOwnContext(this::current);
    }

    /** As {@link #await}, but it asks the database first: for rare work whose failure would not show a stale catalog. */
    public Catalog awaitNewest() {
        return onOwnContext(() -> fetch(true).compose(_ -> current()));
    }

    /**
     * Does the work under the current catalog, and again under a newer one if it fails in a way that a stale catalog
     * would explain. Work that fails must therefore have changed nothing.
     */
    public <T> Future<T> with(Function<Catalog, Future<T>> work) {
        return current().compose(first -> attempt(first, work, MOST_RETRIES));
    }

    private Catalog onOwnContext(Supplier<Future<Catalog>> lookup) {
        Promise<Catalog> found = Promise.promise();
        requireNonNull(context).runOnContext(_ -> lookup.get().onComplete(found));
        return found.future().await();
    }

    private <T> Future<T> attempt(Catalog used, Function<Catalog, Future<T>> work, int retries) {
        return Future.succeededFuture(used).compose(work).recover(failure -> {
            if (retries == 0 || !mayBeStale(failure)) {
                return Future.failedFuture(failure);
            }
            return fetch(true)
                    .otherwise(used)
                    .compose(newest -> newest.version() > used.version()
                            ? attempt(newest, work, retries - 1)
                            : Future.failedFuture(failure));
        });
    }

    private Future<Catalog> fetch(boolean recheck) {
        return bus.call(CatalogContract.FETCH, new CatalogContract.Fetch(catalog.version(), recheck))
                .map(update -> {
                    Catalog fetched = update.catalog();
                    if (fetched != null && fetched.version() > catalog.version()) {
                        catalog = fetched;
                    }
                    return catalog;
                });
    }

    private static boolean mayBeStale(Throwable failure) {
        return failure instanceof PlinthException refusal
                && switch (refusal.code()) {
                    case SCHEMA_CHANGED, TABLE_NOT_FOUND, DATABASE_NOT_FOUND, UNKNOWN_FIELD -> true;
                    default -> false;
                };
    }

    private static PlinthException notLoaded() {
        return ErrorCode.UNAVAILABLE.because("The schema is still loading. Try again shortly.");
    }
}
