package dev.plinth.gateway.replica;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.replica.ReplicasContract;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.time.Backoff;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the master that this replica lives, and times how long that write takes to arrive in the local database. So
 * the lag is measured alike on every kind of database, by one clock, and also while nothing else is written.
 */
public final class Heartbeat {
    private static final Logger log = LoggerFactory.getLogger(Heartbeat.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);
    private static final Backoff POLLING = Backoff.doubling(Duration.ofMillis(5), INTERVAL);

    private final Replica replica;
    private volatile double lagSeconds;
    private volatile @Nullable String problem = "The master has not been reached yet.";
    private final long startMillis;
    private final long startNanos = System.nanoTime();

    /** The newest beat that is known to have arrived; before any has, the start. */
    private long arrived;

    /** What any server tells of itself. */
    record ReplicaStatus(
            @Choices({"master", "replica"}) String mode,
            @Nullable String replicaId,
            @Nullable String masterUrl,
            @Nullable String publicUrl,

            @Doc("How long a write on the master takes to show here.")
            Number lagSeconds,

            @Nullable Boolean masterReachable,

            @Doc("Why the master does not take this replica's heartbeats.") @Nullable
            String problem) {
        static final ReplicaStatus MASTER = new ReplicaStatus("master", null, null, null, 0, null, null);
    }

    public Heartbeat(Replica replica, Clock clock) {
        this.replica = replica;
        this.startMillis = clock.millis();
        this.arrived = startMillis;
    }

    public Replica replica() {
        return replica;
    }

    /** Beats while it is deployed. */
    public VerticleBase verticle(Bus bus) {
        Worker worker = new Worker(bus.vertx(), "replica heartbeat");
        return new VerticleBase() {
            @Override
            public Future<?> start() {
                MasterClient master = new MasterClient(bus.clock(), vertx, replica);
                worker.start(() -> beat(bus, master));
                Telemetry.of(vertx).source("replica", Heartbeat.this::report);
                return Future.succeededFuture();
            }

            @Override
            public Future<?> stop() {
                worker.stop();
                return Future.succeededFuture();
            }
        };
    }

    ReplicaStatus status() {
        String trouble = problem;
        return new ReplicaStatus(
                "replica",
                replica.id(),
                replica.masterUrl(),
                replica.publicUrl(),
                lagSeconds,
                trouble == null,
                trouble);
    }

    /** While no heartbeat arrives, the reported lag is the age of the last one that did, which is an upper bound. */
    private Duration beat(Bus bus, MasterClient master) {
        long sent = now();
        boolean taken = send(master, sent);
        for (int looks = 1;
                !hasArrived(bus, sent) && taken && POLLING.delay(looks).compareTo(INTERVAL) < 0;
                looks++) {
            POLLING.pause(looks);
        }
        lagSeconds = Math.max(0, now() - arrived) / 1e3;
        return arrived < sent && taken ? Duration.ZERO : INTERVAL;
    }

    /** The start time plus monotonic elapsed time, so that a change of the system clock does not look like lag. */
    private long now() {
        return startMillis + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    private boolean send(MasterClient master, long now) {
        String trouble = master.post(
                        ReplicaRoutes.HEARTBEAT,
                        new ReplicasContract.Beat(replica.id(), replica.publicUrl(), now, lagSeconds))
                .map(reply -> switch (reply.status()) {
                    case 204 -> "";
                    case 403 ->
                        "The master refuses this replica. Both need the same JWT_SECRET, and clocks within 5 minutes.";
                    default -> "MASTER_URL answers " + reply.status() + ".";
                })
                .otherwise("The master does not answer.")
                .await();
        if (!trouble.equals(requireNonNullElse(problem, ""))) {
            log.info(trouble.isEmpty() ? "In touch with the master" : trouble);
        }
        problem = trouble.isEmpty() ? null : trouble;
        return trouble.isEmpty();
    }

    private boolean hasArrived(Bus bus, long sent) {
        bus
                .call(ReplicasContract.LIST, new Caller.Service())
                .map(ReplicasContract.Known::items)
                .otherwise(List.of())
                .await()
                .stream()
                .filter(heard -> heard.id().equals(replica.id()))
                .forEach(own -> arrived = Math.max(arrived, Math.min(sent, own.sentAt())));
        return arrived >= sent;
    }

    private void report(ScrapeGauges readings) {
        readings.gauge("plinth_replica_lag_seconds", "How long a write on the master takes to show here.", lagSeconds);
        readings.gauge(
                "plinth_replica_master_up", "Whether the master takes this replica's beats.", problem == null ? 1 : 0);
    }
}
