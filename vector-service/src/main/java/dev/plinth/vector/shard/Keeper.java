package dev.plinth.vector.shard;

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
 * Does the part of a shard's work that is slow and can wait: it builds and tunes the structure, saves snapshots, and
 * makes a successor while this edition goes on serving.
 */
final class Keeper {
    private static final int FEWEST_WORTH_SAVING = 1_000;

    /** With this share of its structure built, a copy is about as quick as it will get. */
    private static final double WARM = 0.95;

    private final Editions editions;
    private final Serving serving;
    private final Making making;
    private final Follower follower;
    private final Executor builder;
    private final Duration saveInterval;
    private final Routine routine;
    private final Queue<Adoption> adoptions = new ConcurrentLinkedQueue<>();
    private final AtomicLong rebuildsAsked = new AtomicLong();
    private volatile long rebuildsDone;
    private volatile boolean warm;
    private Deadline nextSave;

    private record Adoption(Edition edition, Promise<Void> done) {}

    Keeper(
            Editions editions,
            Serving serving,
            Making making,
            Follower follower,
            Executor builder,
            Duration saveInterval) {
        this.editions = editions;
        this.serving = serving;
        this.making = making;
        this.follower = follower;
        this.builder = builder;
        this.saveInterval = saveInterval;
        this.nextSave = Deadline.in(saveInterval);
        this.routine = new Routine(editions.vertx(), "index keeper");
    }

    void start() {
        routine.start(this::step);
    }

    void wake() {
        routine.wake();
    }

    Optional<String> problem() {
        return routine.problem();
    }

    boolean isWarm() {
        return warm;
    }

    void rebuild() {
        rebuildsAsked.incrementAndGet();
        wake();
    }

    boolean isToReplace(Edition edition) {
        return rebuildsAsked.get() > rebuildsDone || edition.index().isWornOut();
    }

    /** Blocks until the edition serves, and closes it if it never will. */
    void adopt(Edition edition) {
        Adoption adoption = new Adoption(edition, Promise.promise());
        adoptions.add(adoption);
        wake();
        Future.any(adoption.done().future().otherwiseEmpty(), routine.ended()).await();
        if (adoptions.remove(adoption)) {
            edition.index().close();
            throw Serving.closed();
        }
        adoption.done().future().await();
    }

    Future<Void> stop() {
        return routine.stop();
    }

    private Duration step() {
        if (serving.peek().isEmpty()) {
            return Routine.REST;
        }
        warm = warm || (follower.hasClearedBacklog() && serving.using(Keeper::builtShare) >= WARM);
        Adoption adoption = adoptions.poll();
        if (adoption != null) {
            install(adoption);
            return Duration.ZERO;
        }
        if (serving.using(this::isToReplace)) {
            long asked = rebuildsAsked.get();
            succeedWith(editions.load(making::read), true);
            rebuildsDone = asked;
            return Duration.ZERO;
        }
        return serving.using(edition -> build(edition) ? Duration.ZERO : saveIfDue(edition));
    }

    private void install(Adoption adoption) {
        try {
            succeedWith(adoption.edition(), false);
            adoption.done().complete();
        } catch (RuntimeException failure) {
            adoption.done().fail(failure);
        }
    }

    private void succeedWith(Edition successor, boolean buildFirst) {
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
        boolean late = unsaved > 0 && nextSave.hasPassed();
        if (late
                || (unsaved >= FEWEST_WORTH_SAVING
                        && unsaved >= edition.index().figures().size() / 4)) {
            editions.save(edition);
            nextSave = Deadline.in(saveInterval);
        }
        return Collections.min(List.of(Routine.REST, saveInterval));
    }

    private static double builtShare(Edition edition) {
        return edition.index().figures().built();
    }
}
