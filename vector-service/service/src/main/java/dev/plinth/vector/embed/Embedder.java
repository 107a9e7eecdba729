package dev.plinth.vector.embed;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.events.EventConsumer;
import dev.plinth.core.events.EventSubscription;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.work.Lease;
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
 * Fills one column with embeddings, a few rows at a time. It first scans the table, and then follows its events. Only
 * those that create a row or alter its text count, so its own writes give it nothing to do.
 */
public final class Embedder implements EventSubscription {
    private static final int ROWS_IN_BATCH = 32;
    private static final int MOST_EVENTS_COUNTED = 10_000;
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(30);
    private static final Backoff RETRY = Backoff.doubling(Duration.ofMillis(500), POLL_INTERVAL);

    private final EmbedPlan plan;
    private final EmbeddingModels models;
    private final boolean writes;
    private final IndexSource source;
    private final EmbeddingRepository repository;
    private final VectorNodes nodes;
    private final EventConsumer consumer;
    private long position = BACKFILLING;

    Embedder(Bus bus, EmbedPlan plan, EmbeddingModels models, boolean writes) {
        this.writes = writes;
        this.plan = plan;
        this.models = models;
        this.consumer = new EventConsumer(bus, "embedder", POLL_INTERVAL, RETRY);
        this.source = plan.source(bus);
        this.repository = new EmbeddingRepository(bus, plan);
        this.nodes = new VectorNodes(bus);
    }

    void start() {
        consumer.start(this::subscriptions);
    }

    EmbedPlan plan() {
        return plan;
    }

    /** While the model is failing, new events are no reason to ask it sooner. */
    void onAdvanced(ChangesContract.Advanced advanced) {
        consumer.onAdvanced(advanced);
    }

    /** Says that another node may be in charge now. */
    void refresh() {
        consumer.refresh();
    }

    Future<Void> stop() {
        return consumer.stop();
    }

    /** Tries the rows that have no vector again, at once. Blocks. */
    public void retry() {
        repository
                .read()
                .filter(progress -> writes && progress.pass() != EmbeddingProgress.Pass.ALL)
                .ifPresent(progress -> repository.begin(new EmbeddingProgress(
                        progress.recipe(), EmbeddingProgress.Pass.MISSING, null, progress.position())));
        consumer.refresh();
        consumer.retryNow();
    }

    /** Counts the rows that are still to be looked at, up to an event. Blocks. */
    public EmbeddingContract.Backlog backlog(long head) {
        Optional<EmbeddingProgress> progress = repository.read().filter(this::isCurrent);
        long pending = progress.map(
                        stored -> stored.pass() == EmbeddingProgress.Pass.DONE ? 0 : source.count(stored.after()))
                .orElseGet(() -> source.count(null));
        if (progress.isPresent()) {
            pending += waitingBetween(progress.get().position(), head);
        }
        return repository.backlog(
                pending, pending == 0 ? null : consumer.problem().orElse(null));
    }

    @Override
    public long tableId() {
        return plan.table().id();
    }

    @Override
    public long position() {
        return position;
    }

    /** A provider charges for each text. The lease keeps two nodes that both think they are in charge from paying twice. */
    @Override
    public boolean advance() {
        return repository.checkpoint().withLease(lease -> {
            EmbeddingProgress progress =
                    repository.read().filter(this::isCurrent).orElse(null);
            if (progress == null) {
                consumer.refresh();
                return false;
            }
            remember(progress);
            return progress.pass() == EmbeddingProgress.Pass.DONE ? follow(lease, progress) : scan(lease, progress);
        });
    }

    @Override
    public void recoverFromGap() {
        begin(EmbeddingProgress.Pass.ALL);
    }

    private List<Embedder> subscriptions() {
        if (!isInCharge()) {
            return List.of();
        }
        Optional<EmbeddingProgress> stored = repository.read();
        stored.filter(this::isCurrent)
                .ifPresentOrElse(
                        this::remember,
                        () -> begin(stored.isEmpty() ? EmbeddingProgress.Pass.MISSING : EmbeddingProgress.Pass.ALL));
        return List.of(this);
    }

    private boolean isInCharge() {
        return writes && Placement.embedder(plan.column().id(), nodes.placed()).equals(Optional.of(nodes.self()));
    }

    private boolean isCurrent(EmbeddingProgress stored) {
        return stored.recipe().equals(plan.recipe());
    }

    private void remember(EmbeddingProgress progress) {
        position = progress.pass() == EmbeddingProgress.Pass.DONE ? progress.position() : BACKFILLING;
    }

    private void begin(EmbeddingProgress.Pass pass) {
        repository.begin(new EmbeddingProgress(plan.recipe(), pass, null, source.head()));
        position = BACKFILLING;
    }

    private boolean scan(Lease lease, EmbeddingProgress progress) {
        List<SourceContract.Row> page = source.page(progress.after(), ROWS_IN_BATCH);
        EmbeddingBatch batch = new EmbeddingBatch(plan, models);
        batch.add(page.stream()
                .filter(row -> progress.pass() == EmbeddingProgress.Pass.ALL || row.vector() == null)
                .toList());
        return commit(
                lease,
                progress,
                page.isEmpty()
                        ? progress.followedTo(progress.position())
                        : progress.passedTo(page.getLast().key()),
                batch);
    }

    /** A vector that came with a new row is kept. A deleted row is looked at too, since it may be among the failed. */
    private boolean follow(Lease lease, EmbeddingProgress progress) {
        List<IndexSource.Touch> changes = source.changes(progress.position());
        if (changes.isEmpty()) {
            return false;
        }
        Map<String, Boolean> altered = new LinkedHashMap<>();
        long reached = progress.position();
        for (Iterator<IndexSource.Touch> rest = changes.iterator();
                rest.hasNext() && altered.size() < ROWS_IN_BATCH; ) {
            IndexSource.Touch change = rest.next();
            if (change.altersText()) {
                altered.merge(change.key(), change.kind() != Change.Kind.CREATE, Boolean::logicalOr);
            }
            reached = change.position();
        }
        EmbeddingBatch batch = new EmbeddingBatch(plan, models);
        source.rows(
                List.copyOf(altered.keySet()),
                rows -> batch.add(rows.stream()
                        .filter(row -> row.vector() == null || altered.getOrDefault(row.key(), true))
                        .toList()));
        return commit(lease, progress, progress.followedTo(reached), batch);
    }

    private boolean commit(Lease lease, EmbeddingProgress from, EmbeddingProgress to, EmbeddingBatch batch) {
        boolean committed = repository.commit(lease, from, to, batch);
        if (committed) {
            remember(to);
        }
        return committed;
    }

    /** Counts the rows that the events touch. Past a limit it reads no more, and counts each further event as one row. */
    private long waitingBetween(long from, long head) {
        Set<String> keys = new HashSet<>();
        long read = from;
        try {
            while (read < head && read - from < MOST_EVENTS_COUNTED) {
                List<IndexSource.Touch> changes = source.changes(read);
                changes.stream()
                        .filter(IndexSource.Touch::altersText)
                        .map(IndexSource.Touch::key)
                        .forEach(keys::add);
                read = changes.isEmpty() ? head : changes.getLast().position();
            }
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
        }
        return keys.size() + Math.max(0, head - read);
    }
}
