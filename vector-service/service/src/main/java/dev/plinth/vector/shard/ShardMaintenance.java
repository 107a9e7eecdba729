package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A shard's slow background work: it builds and tunes the structure, saves snapshots, and builds the next generation
 * while the present one serves.
 */
final class ShardMaintenance {
    private static final int FEWEST_WORTH_SAVING = 1_000;

    /** With this share of its structure built, a copy is about as quick as it will get. */
    private static final double WARM = 0.95;

    private final Generations generations;
    private final CurrentGeneration serving;
    private final BuildProgress making;
    private final ShardFollower follower;
    private final Executor builder;
    private final Duration saveInterval;
    private final Worker worker;
    private final Queue<Adoption> adoptions = new ConcurrentLinkedQueue<>();
    private final AtomicLong rebuildsAsked = new AtomicLong();
    private volatile long rebuildsDone;
    private volatile boolean warm;
    private Deadline nextSave;

    private record Adoption(Generation generation, Promise<Void> done) {}

    ShardMaintenance(
            Generations generations,
            CurrentGeneration serving,
            BuildProgress making,
            ShardFollower follower,
            Executor builder,
            Duration saveInterval) {
        this.generations = generations;
        this.serving = serving;
        this.making = making;
        this.follower = follower;
        this.builder = builder;
        this.saveInterval = saveInterval;
        this.nextSave = Deadline.in(saveInterval);
        this.worker = new Worker(generations.bus().vertx(), "index keeper").backingOff(ShardFollower.RETRY);
    }

    void start() {
        worker.start(this::step);
    }

    void wake() {
        worker.retryNow();
    }

    Optional<String> problem() {
        return worker.problem();
    }

    boolean isWarm() {
        return warm;
    }

    void rebuild() {
        rebuildsAsked.incrementAndGet();
        wake();
    }

    boolean isToReplace(Generation generation) {
        return rebuildsAsked.get() > rebuildsDone || generation.index().isWornOut();
    }

    /** Blocks until the generation serves, and closes it if it never will. */
    void adopt(Generation generation) {
        Adoption adoption = new Adoption(generation, Promise.promise());
        adoptions.add(adoption);
        wake();
        Future.any(adoption.done().future().otherwiseEmpty(), worker.ended()).await();
        if (adoptions.remove(adoption)) {
            generation.index().close();
            throw CurrentGeneration.closed();
        }
        adoption.done().future().await();
    }

    Future<Void> stop() {
        return worker.stop();
    }

    private Duration step() {
        Worker.progress(BuildProgress.LONGEST_SILENCE);
        if (serving.peek().isEmpty()) {
            return ShardFollower.POLL_INTERVAL;
        }
        warm = warm || (follower.hasClearedBacklog() && serving.using(ShardMaintenance::builtShare) >= WARM);
        Adoption adoption = adoptions.poll();
        if (adoption != null) {
            install(adoption);
            return Duration.ZERO;
        }
        if (serving.using(this::isToReplace)) {
            long asked = rebuildsAsked.get();
            succeedWith(generations.load(making::read), true);
            rebuildsDone = asked;
            return Duration.ZERO;
        }
        return serving.using(generation -> build(generation) ? Duration.ZERO : saveIfDue(generation));
    }

    private void install(Adoption adoption) {
        try {
            succeedWith(adoption.generation(), false);
            adoption.done().complete();
        } catch (RuntimeException failure) {
            adoption.done().fail(failure);
        }
    }

    private void succeedWith(Generation successor, boolean buildFirst) {
        try {
            while (buildFirst && build(successor)) {
                making.built(builtShare(successor));
            }
            follower.switchTo(successor);
        } catch (RuntimeException failure) {
            successor.index().close();
            throw failure;
        }
    }

    /** Does one step, and says whether there was any to do. */
    private boolean build(Generation generation) {
        boolean built = Future.fromCompletionStage(CompletableFuture.supplyAsync(generation.index()::build, builder))
                .recover(failure ->
                        Future.failedFuture(failure instanceof CompletionException ? failure.getCause() : failure))
                .await();
        generation.unsaved().addAndGet(built ? 1 : 0);
        return built;
    }

    private Duration saveIfDue(Generation generation) {
        long unsaved = generation.unsaved().get();
        boolean late = unsaved > 0 && nextSave.hasPassed();
        if (late
                || (unsaved >= FEWEST_WORTH_SAVING
                        && unsaved >= generation.index().figures().size() / 4)) {
            generations.save(generation);
            nextSave = Deadline.in(saveInterval);
        }
        return Collections.min(List.of(ShardFollower.POLL_INTERVAL, saveInterval));
    }

    private static double builtShare(Generation generation) {
        return generation.index().figures().built();
    }
}
