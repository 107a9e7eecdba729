package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.cron.Cron;
import dev.plinth.functions.cron.CronApi;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundGuard;
import dev.plinth.functions.script.ScriptRunner;
import dev.plinth.functions.webhook.Deliveries;
import dev.plinth.functions.webhook.TableTriggers;
import dev.plinth.functions.webhook.Webhooks;
import dev.plinth.functions.workflow.Workflows;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;

/** Wires webhooks, cron and workflows together, and starts and stops them. */
final class JobsVerticle extends VerticleBase {
    private final Bus bus;
    private final OutboundGuard guard;
    private final CatalogFollower catalogs;
    private final Deliveries deliveries;
    private final TableTriggers triggers;
    private final JobCodeStore codes;
    private final Cron cron;
    private final Workflows workflows;

    JobsVerticle(Bus bus, Settings settings, ScriptRunner scripts) {
        JobSettings jobSettings = JobSettings.from(settings);
        this.bus = bus;
        this.guard = new OutboundGuard(settings);
        this.catalogs = new CatalogFollower(bus);
        this.deliveries = new Deliveries(bus, jobSettings);
        this.triggers = new TableTriggers(bus, settings, catalogs, deliveries);
        this.codes = new JobCodeStore(bus);
        this.cron = new Cron(bus, jobSettings, codes, scripts, deliveries);
        this.workflows = new Workflows(bus, jobSettings, codes, scripts);
    }

    @Override
    public Future<?> start() {
        AdminEndpoints endpoints = new AdminEndpoints(bus);
        Webhooks webhooks = new Webhooks(bus, deliveries);
        webhooks.serve(endpoints);
        new CronApi(bus, cron, codes, catalogs).serve(endpoints);
        codes.start(List.of(Cron.CODE_USERS, Workflows.DEFINITIONS, Workflows.OPEN_RUNS));
        return Future.all(
                catalogs.start(),
                deliveries.start(new OutboundClient(vertx, guard), List.of(triggers, webhooks, cron)),
                triggers.start(),
                cron.start(),
                workflows.start(endpoints),
                endpoints.open());
    }

    @Override
    public Future<?> stop() {
        return Future.join(triggers.stop(), cron.stop(), workflows.stop(), deliveries.stop(), codes.stop());
    }
}
