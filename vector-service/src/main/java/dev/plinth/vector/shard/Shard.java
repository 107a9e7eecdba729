package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.Stamp;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one index current. Its follower applies the table's events, which is quick. Its keeper does what is slow and
 * can wait: it builds and tunes the structure, saves snapshots, and makes a successor while this edition goes on serving.
 */
public final class Shard {
    private static final Duration REST = Duration.ofSeconds(30);
    private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);
    private static final int FEWEST_WORTH_SAVING = 1_000;

    /** The part of the progress that reading the rows stands for. */
    private static final double READING = 0.2;

    /** With this share of its graph built, a copy is about as quick as it will get. */
    private static final double WARM = 0.95;

    private final Editions editions;
    private final Executor builder;
    private final Duration saveInterval;
    private final Worker follower = new Worker("index follower");
    private final Worker keeper = new Worker("index keeper");
    private final Lock following = new ReentrantLock(true);
    private final Serving serving = new Serving();
    private final Queue<Adoption> adoptions = new ConcurrentLinkedQueue<>();
    private final AtomicLong rebuildsAsked = new AtomicLong();
    private volatile long rebuildsDone;
    private volatile @Nullable String followingProblem;
    private volatile @Nullable String keepingProblem;
    private volatile double progress;
    /** Where the table's events stood when this copy had been read. */
    private volatile long backlogEnd = Long.MAX_VALUE;

    private volatile boolean warm;
    private volatile boolean stopped;
    private Instant lastSaved = Instant.now();

    private record Adoption(Edition edition, Promise<Edition> done) {}

    @FunctionalInterface
    public interface Copying {
        void from(Stamp stamp, Index index) throws IOException;
    }

    /** @param builder runs native work, which would pin a virtual thread's carrier */
    public Shard(Editions editions, Executor builder, Duration saveInterval) {
        this.editions = editions;
        this.builder = builder;
        this.saveInterval = saveInterval;
    }

    public Shard start() {
        follower.start(() -> noting(this::follow, problem -> followingProblem = problem));
        keeper.start(() -> noting(this::keep, problem -> keepingProblem = problem));
        return this;
    }

    public ShardPlan plan() {
        return editions.plan();
    }

    /** Tells it that its table has new events. */
    public void wake() {
        follower.wake();
    }

    public void rebuild() {
        rebuildsAsked.incrementAndGet();
        keeper.wake();
    }

    /** It never goes back, since an edition serves until its successor is complete. */
    public IndexContract.Standing standing() {
        if (serving.peek().isEmpty()) {
            return IndexContract.Standing.OPENING;
        }
        return warm ? IndexContract.Standing.WARM : IndexContract.Standing.LOADED;
    }

    /** What keeps it from following its table. */
    public Optional<String> problem() {
        return Optional.ofNullable(followingProblem);
    }

    public boolean hasReached(long position) {
        return serving.peek().filter(edition -> edition.position() >= position).isPresent();
    }

    /** Says whether it got there in time. Blocks. */
    public synchronized boolean await(long position, Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        wake();
        while (!hasReached(position) && !stopped && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        return hasReached(position);
    }

    /** The index stays open during the work. */
    public <T> T search(Function<Index, T> work) {
        return serving.using(edition -> work.apply(edition.index()));
    }

    /** The index stays open during the work. */
    public void copy(Copying work) {
        serving.using(edition -> {
            try {
                work.from(editions.stamp(edition), edition.index());
                return edition;
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        });
    }

    /** Blocks until an index that was built elsewhere serves in place of its own. */
    public void adopt(SnapshotInput file) throws IOException {
        Adoption adoption = new Adoption(editions.imported(file), Promise.promise());
        adoptions.add(adoption);
        keeper.wake();
        Future.any(adoption.done().future().otherwiseEmpty(), keeper.ended()).await();
        if (adoptions.remove(adoption)) {
            adoption.edition().index().close();
            throw Serving.closed();
        }
        adoption.done().future().await();
    }

    /** Blocks. */
    public IndexContract.ShardStatus status(long position) {
        if (serving.peek().isEmpty()) {
            return new IndexContract.ShardStatus(false, 0, progress, 0, null, null, null, null, followingProblem);
        }
        return serving.using(edition -> {
            Index.Figures figures = edition.index().figures();
            boolean rebuilding =
                    rebuildsAsked.get() > rebuildsDone || edition.index().isWornOut();
            double caughtUp = edition.position() >= position ? 1 : (double) edition.position() / position;
            return new IndexContract.ShardStatus(
                    !rebuilding && caughtUp == 1 && figures.built() == 1,
                    figures.size(),
                    rebuilding ? progress : caughtUp * (READING + (1 - READING) * figures.built()),
                    edition.position(),
                    figures.method(),
                    edition.origin(),
                    figures.simd(),
                    figures.vectors(),
                    Stream.of(followingProblem, keepingProblem, figures.problem())
                            .filter(Objects::nonNull)
                            .findFirst()
                            .orElse(null));
        });
    }

    /** Blocks. */
    public void stop(boolean save) {
        stopped = true;
        announce();
        Future.join(follower.stop(), keeper.stop()).await();
        serving.peek().filter(last -> save && last.unsaved().get() > 0).ifPresent(editions::save);
        install(null);
    }

    private Duration follow() {
        following.lock();
        try {
            if (serving.peek().isEmpty()) {
                install(editions.restore().orElseGet(this::load));
            }
            if (backlogEnd == Long.MAX_VALUE) {
                backlogEnd = editions.head();
            }
            boolean advanced = editions.advance(serving.peek().orElseThrow());
            announce();
            keeper.wake();
            return advanced ? Duration.ZERO : REST;
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
            install(load());
            return Duration.ZERO;
        } finally {
            following.unlock();
        }
    }

    private Duration keep() {
        if (serving.peek().isEmpty()) {
            return REST;
        }
        warm = warm
                || (hasReached(backlogEnd)
                        && serving.using(edition -> edition.index().figures().built() >= WARM));
        Adoption adoption = adoptions.poll();
        if (adoption != null) {
            try {
                succeedWith(adoption.edition(), false);
                adoption.done().complete();
            } catch (RuntimeException failure) {
                adoption.done().fail(failure);
            }
        }
        long asked = rebuildsAsked.get();
        if (asked > rebuildsDone || serving.using(edition -> edition.index().isWornOut())) {
            succeedWith(load(), true);
            rebuildsDone = asked;
            return Duration.ZERO;
        }
        return serving.using(edition -> build(edition) ? Duration.ZERO : saveIfDue(edition));
    }

    /** The successor has caught up by the time that it takes over, so no search sees an older state than the last. */
    private void succeedWith(Edition successor, boolean buildFirst) {
        try {
            while (buildFirst && build(successor)) {
                report(READING + (1 - READING) * successor.index().figures().built());
            }
            following.lock();
            try {
                boolean advancing = true;
                while (advancing
                        && successor.position() < serving.peek().orElseThrow().position()) {
                    advancing = editions.advance(successor);
                }
                install(successor);
            } finally {
                following.unlock();
            }
        } catch (RuntimeException failure) {
            successor.index().close();
            throw failure;
        }
    }

    private Edition load() {
        return editions.load(share -> report(READING * share));
    }

    private boolean build(Edition edition) {
        boolean built = Future.fromCompletionStage(CompletableFuture.supplyAsync(edition.index()::build, builder))
                .recover(failure ->
                        Future.failedFuture(failure instanceof CompletionException ? failure.getCause() : failure))
                .await();
        edition.unsaved().addAndGet(built ? 1 : 0);
        return built;
    }

    private Duration saveIfDue(Edition edition) {
        long unsaved = edition.unsaved().get();
        boolean late = unsaved > 0 && Instant.now().isAfter(lastSaved.plus(saveInterval));
        if (late
                || (unsaved >= FEWEST_WORTH_SAVING
                        && unsaved >= edition.index().figures().size() / 4)) {
            editions.save(edition);
            lastSaved = Instant.now();
        }
        return Collections.min(List.of(REST, saveInterval));
    }

    private void install(@Nullable Edition next) {
        serving.replace(next);
        progress = 0;
        announce();
    }

    private void report(double share) {
        if (stopped) {
            throw Serving.closed();
        }
        progress = share;
    }

    private synchronized void announce() {
        notifyAll();
    }

    private static Duration noting(Supplier<Duration> step, Consumer<@Nullable String> problem) {
        try {
            Duration rest = step.get();
            problem.accept(null);
            return rest;
        } catch (RuntimeException failure) {
            problem.accept(PlinthException.from(failure).getMessage());
            return REST_AFTER_FAILURE;
        }
    }
}
