package dev.plinth.core.client;

import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Holds what is made of the enabled records of a script table. After a write is announced, the next use waits for a
 * fresh copy; in case an announcement is lost, an old copy is also renewed in the background. Any thread may use it.
 */
public final class EnabledScripts<D, T> {
    private static final Duration RENEWAL = Duration.ofSeconds(2);

    /** A table with more than this, as one of bundled modules, is read again only if a record's time of change differs. */
    private static final int LARGEST_ALWAYS_READ = 64 * 1024;

    private static final Selection VERSIONS = new Selection(List.of("id", "updatedAt"), List.of());

    /** A change made in SQL may leave that time as it was. */
    private static final long FULL_RENEWAL_NANOS = Duration.ofMinutes(1).toNanos();

    private final Bus bus;
    private final String table;
    private final Filter enabled;
    private final long renewalNanos;
    private final long lifetimeNanos;
    private final Class<D[]> type;
    private final Function<List<D>, T> arrangement;
    private final AtomicReference<@Nullable Copy<T>> copy = new AtomicReference<>();

    private volatile @Nullable Large<T> lastLarge;

    private record Copy<T>(CompletableFuture<T> content, long readAt) {}

    private record Large<T>(T content, List<Version> versions, long readAt) {}

    private record Version(String id, String updatedAt) {}

    public EnabledScripts(Bus bus, String table, Class<D[]> type, Function<List<D>, T> arrangement) {
        this(bus, table, Filter.where("isEnabled", Operator.EQUAL, true), Long.MAX_VALUE, type, arrangement);
    }

    private EnabledScripts(
            Bus bus,
            String table,
            Filter enabled,
            long lifetimeNanos,
            Class<D[]> type,
            Function<List<D>, T> arrangement) {
        this.bus = bus;
        this.table = table;
        this.enabled = enabled;
        this.renewalNanos = Math.min(RENEWAL.toNanos(), lifetimeNanos / 2);
        this.lifetimeNanos = lifetimeNanos;
        this.type = type;
        this.arrangement = arrangement;
    }

    /** For a table whose records all count. A copy older than the lifetime is not used, even if nothing was announced. */
    public static <D, T> EnabledScripts<D, T> ofAll(
            Bus bus, String table, Duration lifetime, Class<D[]> type, Function<List<D>, T> arrangement) {
        return new EnabledScripts<>(bus, table, Filter.EVERYTHING, lifetime.toNanos(), type, arrangement);
    }

    public Future<?> listen() {
        return bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
            if (written.tables().contains(table)) {
                forget();
            }
        });
    }

    public void forget() {
        copy.set(null);
    }

    /** Already complete, unless the table has just been written or the copy has expired. */
    public Future<T> current() {
        Copy<T> held = copy.get();
        if (held == null || held.content().isCompletedExceptionally() || hasExpired(held)) {
            Copy<T> coming = new Copy<>(new CompletableFuture<>(), System.nanoTime());
            if (copy.compareAndSet(held, coming)) {
                read().onComplete(coming.content()::complete, coming.content()::completeExceptionally);
                return onThisContext(coming);
            }
            return current();
        }
        if (!held.content().isDone() || held.content().isCompletedExceptionally()) {
            return onThisContext(held);
        }
        if (System.nanoTime() - held.readAt() > renewalNanos) {
            renew(held);
        }
        return Future.succeededFuture(held.content().resultNow());
    }

    private boolean hasExpired(Copy<T> held) {
        return held.content().isDone() && System.nanoTime() - held.readAt() > lifetimeNanos;
    }

    private Future<T> onThisContext(Copy<T> awaited) {
        return Future.fromCompletionStage(awaited.content(), bus.vertx().getOrCreateContext());
    }

    private void renew(Copy<T> old) {
        Copy<T> meanwhile = new Copy<>(old.content(), System.nanoTime());
        if (copy.compareAndSet(old, meanwhile)) {
            readIfChanged(old.content().resultNow())
                    .onSuccess(fresh -> copy.compareAndSet(
                            meanwhile, new Copy<>(CompletableFuture.completedFuture(fresh), System.nanoTime())));
        }
    }

    private Future<T> readIfChanged(T held) {
        Large<T> large = lastLarge;
        if (large == null || !large.content().equals(held) || System.nanoTime() - large.readAt() > FULL_RENEWAL_NANOS) {
            return read();
        }
        return list(VERSIONS)
                .compose(page -> versions(page).equals(large.versions()) ? Future.succeededFuture(held) : read());
    }

    private Future<T> read() {
        return list(Selection.DEFAULT).map(page -> {
            T content = arrangement.apply(List.of(Json.read(page.items(), type)));
            lastLarge = page.items().length > LARGEST_ALWAYS_READ
                    ? new Large<>(content, versions(page), System.nanoTime())
                    : null;
            return content;
        });
    }

    private Future<Page> list(Selection selection) {
        Query query = new Query(enabled, List.of(), selection, 0, Query.UNLIMITED);
        return bus.call(RecordsContract.LIST, ListRequest.of(Scope.SYSTEM, table, query));
    }

    private static List<Version> versions(Page page) {
        return List.of(Json.read(page.items(), Version[].class));
    }
}
