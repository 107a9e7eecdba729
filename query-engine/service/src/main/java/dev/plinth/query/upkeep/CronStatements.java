package dev.plinth.query.upkeep;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.jobs.StatementsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.time.Deadline;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Vets and runs the SQL of cron jobs. Belongs to one verticle. */
final class CronStatements {
    private static final int MOST_UNDER_WAY = 256;

    private final Bus bus;
    private final CatalogFollower catalog;
    private final SqlStatements statements;
    private final Limits limits;
    private final Procedures procedures;

    /** A statement may hold its connection for minutes, so only a few run at once and requests keep the rest. */
    private final Semaphore connections = new Semaphore(2, true);

    CronStatements(Bus bus, CatalogFollower catalog, SqlStatements statements, Limits limits) {
        this.bus = bus;
        this.catalog = catalog;
        this.statements = statements;
        this.limits = limits;
        this.procedures = new Procedures(bus.vertx(), "cron statements", MOST_UNDER_WAY);
    }

    Future<?> serve() {
        return Future.all(
                bus.serve(StatementsContract.VET, request -> procedures.run(() -> vet(request))),
                bus.serve(StatementsContract.RUN, request -> procedures.run(() -> run(request))));
    }

    private Nothing vet(StatementsContract.Statements request) {
        statements.vet(parse(request));
        return Nothing.NOTHING;
    }

    private StatementsContract.Affected run(StatementsContract.Statements request) throws InterruptedException {
        Deadline deadline = Deadline.in(request.timeout());
        if (!connections.tryAcquire(request.timeout().toMillis(), TimeUnit.MILLISECONDS)) {
            throw ErrorCode.TIMEOUT.because("The SQL waited for other jobs for longer than CRON_TIMEOUT allows.");
        }
        try {
            return new StatementsContract.Affected(statements.run(parse(request), deadline.remaining()));
        } finally {
            connections.release();
        }
    }

    private List<SqlView> parse(StatementsContract.Statements request) {
        Catalog current = catalog.awaitNewest();
        current.requireDatabase(request.database());
        Access system =
                new Access(current, new Caller.Service(), limits, bus.clock().instant());
        return SqlStatements.parse(system, request.database(), request.sql());
    }
}
