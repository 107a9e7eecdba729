package dev.plinth.vector.cluster;

import static dev.plinth.core.settings.SettingRegistry.CLUSTERING_TIMEOUT;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Duration;

/** Computes clusterings, on threads that searches do not use. */
public final class FittingVerticle extends VerticleBase {
    /** Each holds its sample in memory. */
    private static final int MOST_UNDER_WAY = 2;

    private static final Duration LONGEST_TIMEOUT = Duration.ofMinutes(12);

    private final Bus bus;
    private final Duration timeout;
    private final Procedures procedures;
    private final ComputePool cores = new ComputePool("clustering");
    private volatile boolean stopping;

    public FittingVerticle(Bus bus, Settings settings) {
        this.bus = bus;
        this.timeout = settings.get(CLUSTERING_TIMEOUT);
        this.procedures = new Procedures(bus.vertx(), "clusterings", MOST_UNDER_WAY);
        if (timeout.compareTo(LONGEST_TIMEOUT) > 0) {
            throw new StartupException("CLUSTERING_TIMEOUT may be at most 12m, since a request waits for its answer.");
        }
    }

    @Override
    public Future<?> start() {
        return bus.serve(
                FitContract.FIT,
                fit -> procedures.run(
                        () -> new Fitting(bus, cores, fit, new FitDeadline(timeout, () -> stopping)).run()));
    }

    @Override
    public Future<?> stop() {
        stopping = true;
        return Future.succeededFuture();
    }
}
