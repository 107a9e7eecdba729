package dev.plinth.vector.shard;

import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** This node's copy of one shard, which its {@link ShardFollower} keeps current and its {@link ShardMaintenance} keeps quick. */
public final class Shard {
    private final Generations generations;
    private final CurrentGeneration serving = new CurrentGeneration();
    private final BuildProgress making = new BuildProgress();
    private final ShardFollower follower;
    private final ShardMaintenance keeper;

    @FunctionalInterface
    public interface Copying {
        void from(Stamp stamp, ShardIndex index) throws IOException;
    }

    /** @param builder runs native work, which would pin a virtual thread's carrier */
    public Shard(Generations generations, Executor builder, Duration saveInterval) {
        this.generations = generations;
        this.follower = new ShardFollower(generations, serving, making);
        this.keeper = new ShardMaintenance(generations, serving, making, follower, builder, saveInterval);
    }

    public Shard start() {
        follower.start(keeper::wake);
        keeper.start();
        return this;
    }

    public ShardPlan plan() {
        return generations.plan();
    }

    public void onAdvanced(ChangesContract.Advanced advanced) {
        follower.onAdvanced(advanced);
    }

    /** Ends a pause after a failure. */
    public void wake() {
        follower.retryNow();
    }

    public void rebuild() {
        keeper.rebuild();
    }

    /** It never goes back, since a generation serves until its successor is complete. */
    public IndexContract.Standing standing() {
        if (serving.peek().isEmpty()) {
            return IndexContract.Standing.OPENING;
        }
        return keeper.isWarm() ? IndexContract.Standing.WARM : IndexContract.Standing.LOADED;
    }

    /** What keeps it from following its table. */
    public Optional<String> problem() {
        return follower.problem();
    }

    public boolean hasReached(long position) {
        return follower.hasReached(position);
    }

    /** Says whether it got there in time. Blocks. */
    public boolean await(long position, Duration patience) throws InterruptedException {
        return follower.await(position, patience);
    }

    /** The index stays open during the work. */
    public <T> T search(Function<ShardIndex, T> work) {
        return serving.using(generation -> work.apply(generation.index()));
    }

    /** The index stays open during the work. */
    public void copy(Copying work) {
        serving.using(generation -> {
            try {
                work.from(generations.stamp(generation), generation.index());
                return generation;
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        });
    }

    /** Blocks until an index that was built elsewhere serves in place of its own. */
    public void adopt(SnapshotInput file) throws IOException {
        keeper.adopt(generations.imported(file));
    }

    /** Blocks. */
    public IndexContract.ShardStatus status(long position) {
        if (serving.peek().isEmpty()) {
            return new IndexContract.ShardStatus(
                    false,
                    0,
                    making.progress(),
                    0,
                    null,
                    null,
                    null,
                    null,
                    problem().orElse(null));
        }
        return serving.using(generation -> status(generation, position));
    }

    /** Blocks. */
    public void stop(boolean save) {
        making.abandon();
        Future.join(follower.stop(), keeper.stop()).await();
        serving.peek().filter(last -> save && last.unsaved().get() > 0).ifPresent(generations::save);
        serving.replace(null);
    }

    private IndexContract.ShardStatus status(Generation generation, long position) {
        ShardIndex.Figures figures = generation.index().figures();
        boolean rebuilding = keeper.isToReplace(generation);
        double caughtUp = generation.position() >= position ? 1 : (double) generation.position() / position;
        return new IndexContract.ShardStatus(
                !rebuilding && caughtUp == 1 && figures.built() == 1,
                figures.size(),
                rebuilding ? making.progress() : caughtUp * BuildProgress.progressAt(figures.built()),
                generation.position(),
                figures.method(),
                generation.origin(),
                figures.simd(),
                figures.vectors(),
                problem().or(keeper::problem).orElse(figures.problem()));
    }
}
