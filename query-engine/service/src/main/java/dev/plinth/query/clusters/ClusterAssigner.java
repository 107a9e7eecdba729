package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.events.EventConsumer;
import dev.plinth.core.events.EventSubscription;
import dev.plinth.core.time.Backoff;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Keeps every saved clustering up with its table. Any number of nodes may run one. */
final class ClusterAssigner {
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(10);
    private static final Backoff RETRY = Backoff.fixed(Duration.ofMillis(1_500));

    private final ClusteringContext context;
    private final ClusteringRepository clusterings;
    private final Supplier<Access> system;
    private final EventConsumer consumer;

    /** @param system blocks, and gives a service's access under the current catalog */
    ClusterAssigner(ClusteringContext context, Supplier<Access> system) {
        this.context = context;
        this.clusterings = context.clusterings();
        this.system = system;
        this.consumer = new EventConsumer(context.bus(), "cluster assigner", POLL_INTERVAL, RETRY);
    }

    /** Call it from a verticle's {@code start}. */
    Future<?> start() {
        consumer.start(this::subscriptions);
        return Future.all(
                context.bus().listen(ClustersContract.CHANGED, _ -> consumer.refresh()),
                context.bus().listen(CatalogContract.CHANGED, _ -> consumer.refresh()),
                context.bus().listen(ChangesContract.ADVANCED, consumer::onAdvanced));
    }

    /** A long step is not waited for, since it commits whole or not at all. */
    Future<?> stop() {
        return consumer.stop().timeout(1, TimeUnit.SECONDS).otherwiseEmpty();
    }

    private List<ClusteringSubscription> subscriptions() {
        List<SavedClustering> all = clusterings.all();
        context.models().keepOnly(all);
        return all.stream()
                .map(saved -> new ClusteringSubscription(
                        saved, saved.table(system.get().catalog()).isPresent()))
                .toList();
    }

    private final class ClusteringSubscription implements EventSubscription {
        private final boolean columnExists;
        private SavedClustering saved;

        ClusteringSubscription(SavedClustering saved, boolean columnExists) {
            this.saved = saved;
            this.columnExists = columnExists;
        }

        @Override
        public long tableId() {
            return saved.tableId();
        }

        @Override
        public long position() {
            return columnExists && saved.phase() == SavedClustering.Phase.FOLLOWING ? saved.position() : BACKFILLING;
        }

        /** A failure is most often the clustering's own, such as a filter on a dropped column, so its report shows it. */
        @Override
        public boolean advance() {
            boolean advanced = clusterings.checkpoint(saved).withLease(lease -> {
                try {
                    return reload() && new AssignmentStep(context, system.get(), saved, lease).run();
                } catch (RuntimeException failure) {
                    if (PlinthException.hasCode(failure, ErrorCode.GAP)) {
                        throw failure;
                    }
                    report(requireNonNullElse(PlinthException.from(failure).getMessage(), ""));
                    return false;
                }
            });
            return reload() && advanced;
        }

        @Override
        public void recoverFromGap() {
            clusterings.startAgain(saved);
            reload();
        }

        /** Returns whether the clustering still exists. */
        private boolean reload() {
            Optional<SavedClustering> stored = clusterings.find(saved.id());
            stored.ifPresentOrElse(found -> saved = found, consumer::refresh);
            return stored.isPresent();
        }

        private void report(String problem) {
            if (!problem.equals(saved.problem())) {
                clusterings.report(saved, problem);
            }
        }
    }
}
