package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Keeps every saved clustering up with its table, a step of each in turn. Any number of nodes may run one. */
final class Assigner {
    private static final Duration WITH_NONE_SAVED = Duration.ofSeconds(30);
    private static final Duration REST = Duration.ofSeconds(3);

    private final Workbench bench;
    private final Supplier<Access> system;
    private final Worker worker;
    private final Map<String, Deadline> pausedUntil = new HashMap<>();
    private volatile Set<Long> tableIds = Set.of();

    /** @param system blocks, and gives a service's access under the current catalog */
    Assigner(Workbench bench, Supplier<Access> system) {
        this.bench = bench;
        this.system = system;
        this.worker = new Worker(bench.bus().vertx(), "cluster assigner");
    }

    /** Call it from a verticle's {@code start}. */
    Future<?> start() {
        worker.start(this::step);
        return Future.all(
                bench.bus().listen(ClustersContract.CHANGED, _ -> worker.wake()),
                bench.bus().listen(ChangesContract.ADVANCED, advanced -> {
                    if (!Collections.disjoint(tableIds, advanced.heads().keySet())) {
                        worker.wake();
                    }
                }));
    }

    /** A long step is not waited for, since it commits whole or not at all. */
    Future<?> stop() {
        return worker.stop().timeout(1, TimeUnit.SECONDS).otherwiseEmpty();
    }

    private Duration step() {
        List<Saved> all = bench.shelf().all();
        tableIds = all.stream().map(Saved::tableId).collect(Collectors.toSet());
        bench.models().keepOnly(all);
        pausedUntil.values().removeIf(Deadline::hasPassed);
        if (all.isEmpty()) {
            return WITH_NONE_SAVED;
        }
        Map<Long, Long> heads = bench.bus()
                .call(ChangesContract.STATUS, Nothing.NOTHING)
                .await()
                .heads();
        boolean advanced = false;
        for (Saved saved : all) {
            Worker.progress();
            advanced |= !pausedUntil.containsKey(saved.id()) && advance(saved, heads.getOrDefault(saved.tableId(), 0L));
        }
        return advanced ? Duration.ZERO : REST;
    }

    /** One clustering's failure does not hold up the others. */
    private boolean advance(Saved saved, long head) {
        try {
            return new Advance(bench, system.get(), saved).make(head);
        } catch (RuntimeException failure) {
            pausedUntil.put(saved.id(), Deadline.in(REST.dividedBy(2)));
            String problem = requireNonNullElse(PlinthException.from(failure).getMessage(), "");
            if (!problem.equals(saved.problem())) {
                bench.shelf().report(saved, problem);
            }
            return false;
        }
    }
}
