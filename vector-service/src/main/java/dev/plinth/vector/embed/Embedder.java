package dev.plinth.vector.embed;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.Change;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.vector.source.IndexSource;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Fills one column with embeddings, a few rows at a time. It heeds only the events that create a row or alter its
 * text, so its own writes give it nothing to do.
 */
public final class Embedder {
    private static final int ROWS_IN_BATCH = 32;
    private static final int MOST_EVENTS_COUNTED = 10_000;
    private static final Duration REST = Duration.ofSeconds(30);
    private static final Duration ANOTHER_NODES_BATCH = Duration.ofSeconds(1);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);

    private final EmbedPlan plan;
    private final Models models;
    private final boolean writes;
    private final IndexSource source;
    private final Ledger ledger;
    private final VectorNodes nodes;
    private final Worker worker;

    Embedder(Bus bus, EmbedPlan plan, Models models, boolean writes) {
        this.writes = writes;
        this.plan = plan;
        this.models = models;
        this.worker = new Worker(bus.vertx(), "embedder").backingOff(FIRST_PAUSE, REST);
        this.source = plan.source(bus);
        this.ledger = new Ledger(bus, plan);
        this.nodes = new VectorNodes(bus);
    }

    void start() {
        worker.start(this::step);
    }

    EmbedPlan plan() {
        return plan;
    }

    /** While the model is failing, new events are no reason to ask it sooner. */
    void wake() {
        worker.wake();
    }

    Future<Void> stop() {
        return worker.stop();
    }

    /** Blocks. */
    public void retry() {
        ledger.read()
                .filter(progress -> writes && progress.pass() != Progress.Pass.ALL)
                .ifPresent(progress -> ledger.begin(
                        new Progress(progress.recipe(), Progress.Pass.MISSING, null, progress.position())));
        worker.retryNow();
    }

    /** Counts the rows that are still to be looked at, up to an event. Blocks. */
    public EmbeddingContract.Backlog backlog(long head) {
        Optional<Progress> progress =
                ledger.read().filter(stored -> stored.recipe().equals(plan.recipe()));
        long pending = progress.map(stored -> stored.pass() == Progress.Pass.DONE ? 0 : source.count(stored.after()))
                .orElseGet(() -> source.count(null));
        if (progress.isPresent()) {
            pending += waitingBetween(progress.get().position(), head);
        }
        return ledger.backlog(pending, pending == 0 ? null : worker.problem().orElse(null));
    }

    private Duration step() {
        return isInCharge() ? work() : REST;
    }

    private boolean isInCharge() {
        return writes && Placement.embedder(plan.column().id(), nodes.placed()).equals(Optional.of(nodes.self()));
    }

    private Duration work() {
        Progress progress = ledger.read().orElse(null);
        if (progress == null || !progress.recipe().equals(plan.recipe())) {
            begin(progress == null ? Progress.Pass.MISSING : Progress.Pass.ALL);
            return Duration.ZERO;
        }
        try {
            return progress.pass() == Progress.Pass.DONE ? follow(progress) : pass(progress);
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
            begin(Progress.Pass.ALL);
            return Duration.ZERO;
        }
    }

    private void begin(Progress.Pass pass) {
        ledger.begin(new Progress(plan.recipe(), pass, null, source.head()));
    }

    private Duration pass(Progress progress) {
        if (!ledger.claim(progress)) {
            return ANOTHER_NODES_BATCH;
        }
        List<SourceContract.Row> page = source.page(progress.after(), ROWS_IN_BATCH);
        EmbeddingBatch batch = new EmbeddingBatch(plan, models);
        batch.add(page.stream()
                .filter(row -> progress.pass() == Progress.Pass.ALL || row.vector() == null)
                .toList());
        commit(
                progress,
                page.isEmpty()
                        ? progress.followedTo(progress.position())
                        : progress.passedTo(page.getLast().key()),
                batch);
        return Duration.ZERO;
    }

    /** A vector that came with a new row is kept. A deleted row is looked at too, since it may be among the failed. */
    private Duration follow(Progress progress) {
        List<IndexSource.Touch> changes = source.changes(progress.position());
        if (changes.isEmpty()) {
            return REST;
        }
        if (!ledger.claim(progress)) {
            return ANOTHER_NODES_BATCH;
        }
        Map<String, Boolean> altered = new LinkedHashMap<>();
        long position = progress.position();
        for (Iterator<IndexSource.Touch> rest = changes.iterator();
                rest.hasNext() && altered.size() < ROWS_IN_BATCH; ) {
            IndexSource.Touch change = rest.next();
            if (change.altersText()) {
                altered.merge(change.key(), change.kind() != Change.Kind.CREATE, Boolean::logicalOr);
            }
            position = change.position();
        }
        EmbeddingBatch batch = new EmbeddingBatch(plan, models);
        source.rows(
                List.copyOf(altered.keySet()),
                rows -> batch.add(rows.stream()
                        .filter(row -> row.vector() == null || altered.getOrDefault(row.key(), true))
                        .toList()));
        commit(progress, progress.followedTo(position), batch);
        return Duration.ZERO;
    }

    private void commit(Progress from, Progress to, EmbeddingBatch batch) {
        ledger.commit(from, to, batch.writes(), batch.keys(), batch.failures());
    }

    /** Far behind, it takes each further event for a row. */
    private long waitingBetween(long from, long head) {
        Set<String> keys = new HashSet<>();
        long position = from;
        try {
            while (position < head && position - from < MOST_EVENTS_COUNTED) {
                List<IndexSource.Touch> changes = source.changes(position);
                changes.stream()
                        .filter(IndexSource.Touch::altersText)
                        .map(IndexSource.Touch::key)
                        .forEach(keys::add);
                position = changes.isEmpty() ? head : changes.getLast().position();
            }
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
        }
        return keys.size() + Math.max(0, head - position);
    }
}
