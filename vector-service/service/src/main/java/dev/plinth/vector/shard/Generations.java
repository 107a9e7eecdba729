package dev.plinth.vector.shard;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.value.Digests;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.Snapshots;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import dev.plinth.vector.source.IndexSource;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes one shard's generations, from its snapshot or from the database, and saves them. All methods block. */
public final class Generations {
    private final ShardPlan plan;
    private final IndexSource source;
    private final Snapshots snapshots;
    private final Supplier<ShardIndex> emptyIndex;
    private volatile @Nullable String identity;

    public Generations(ShardPlan plan, IndexSource source, Snapshots snapshots, Supplier<ShardIndex> emptyIndex) {
        this.plan = plan;
        this.source = source;
        this.snapshots = snapshots;
        this.emptyIndex = emptyIndex;
    }

    ShardPlan plan() {
        return plan;
    }

    Bus bus() {
        return source.bus();
    }

    long head() {
        return source.head();
    }

    boolean advance(Generation generation) {
        return generation.advance(source, plan);
    }

    /** Empty also when the snapshot is ahead of the database, or too far behind its events. */
    Optional<Generation> restore() {
        String expected = identity();
        ShardIndex index = emptyIndex.get();
        try {
            OptionalLong position = snapshots.read(plan.id(), expected, index::restore, index::save);
            if (position.isPresent()) {
                Generation generation = new Generation(index, "snapshot", position.getAsLong());
                advance(generation);
                return Optional.of(generation);
            }
        } catch (RuntimeException failure) {
            if (!PlinthException.hasCode(failure, ErrorCode.GAP)) {
                index.close();
                throw failure;
            }
        }
        index.close();
        return Optional.empty();
    }

    /** @param progress told the share of the rows that has been read; it may throw to give up */
    Generation load(DoubleConsumer progress) {
        Generation generation = new Generation(emptyIndex.get(), "database", source.head());
        try {
            double total = Math.max(1, source.count(null));
            // One shard of several goes through the keys, and fetches only its own rows.
            IndexSource scanned = plan.shards() == 1 ? source : source.keysOnly();
            List<SourceContract.Row> page = scanned.page(null, scanned.pageSize());
            while (!page.isEmpty()) {
                if (plan.shards() == 1) {
                    generation.index().apply(page);
                } else {
                    generation.refresh(
                            source,
                            plan,
                            page.stream().map(SourceContract.Row::key).toList());
                }
                progress.accept(Math.min(1, generation.unsaved().addAndGet(page.size()) / total));
                page = scanned.page(page.getLast().key(), scanned.pageSize());
            }
            return generation;
        } catch (RuntimeException failure) {
            generation.index().close();
            throw failure;
        }
    }

    /** Reads an index that was built elsewhere, and brings it up to date. */
    Generation imported(SnapshotInput in) throws IOException {
        if (!in.stamp().identity().equals(identity())) {
            throw new IOException("it is of another table or server, or the column has been changed since");
        }
        Generation generation =
                new Generation(emptyIndex.get(), "import", in.stamp().position());
        try {
            generation.index().restore(in);
            generation.unsaved().set(generation.index().figures().size());
            boolean advancing = true;
            for (long head = head(); advancing; ) {
                advancing = advance(generation) && generation.position() < head;
            }
            return generation;
        } catch (IOException | RuntimeException failure) {
            generation.index().close();
            if (PlinthException.hasCode(failure, ErrorCode.GAP)) {
                throw new IOException("the changes since it was made are no longer kept (EVENT_RETENTION)", failure);
            }
            throw failure;
        }
    }

    Stamp stamp(Generation generation) {
        return new Stamp(identity(), generation.position());
    }

    void save(Generation generation) {
        generation.unsaved().set(0);
        snapshots.write(plan.id(), stamp(generation), generation.index()::save);
    }

    /** Kept, since the last save comes when other services may have stopped. */
    private String identity() {
        String known = identity;
        if (known == null) {
            known = Digests.sha256(source.installation() + "; " + plan.recipe());
            identity = known;
        }
        return known;
    }
}
