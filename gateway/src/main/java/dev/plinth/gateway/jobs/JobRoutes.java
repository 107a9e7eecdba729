package dev.plinth.gateway.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WebhookContract;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.realtime.SocketRegistry;
import dev.plinth.gateway.records.Paging;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Webhooks, cron jobs and workflows. */
public final class JobRoutes {
    private static final String WEBHOOKS = "/api/webhooks";
    private static final String CRON = "/api/cron";
    private static final String WORKFLOWS = "/api/workflows";
    private static final String RUNS = WORKFLOWS + "/runs";
    private static final String ONE = "/:target";
    private static final List<String> NARROWING = List.of("collection", "status", "webhook", "recordId", "workflow");

    private final Bus bus;
    private final WorkerRoute workers;

    public JobRoutes(Bus bus, Settings settings, SocketRegistry socketRegistry) {
        this.bus = bus;
        this.workers = new WorkerRoute(bus, Limits.from(settings), socketRegistry);
    }

    public void mount(Routes routes) {
        mountWebhooks(routes);
        mountCron(routes);
        mountWorkflows(routes);
        workers.mount(routes);
    }

    private void mountWebhooks(Routes routes) {
        routes.get(WEBHOOKS + "/logs", Audience.ADMINS, "List deliveries")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WebhookContract.LOGS, 200));
        routes.post(WEBHOOKS + "/logs/:target/replay", Audience.ADMINS, "Send a failed delivery again")
                .handle(to(WebhookContract.REPLAY, 200));
        routes.get(WEBHOOKS, Audience.ADMINS, "List webhooks")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WebhookContract.LIST, 200));
        routes.post(WEBHOOKS, Audience.ADMINS, "Create a webhook").handle(to(WebhookContract.CREATE, 201));
        routes.get(WEBHOOKS + ONE, Audience.ADMINS, "Read a webhook")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WebhookContract.GET, 200));
        routes.put(WEBHOOKS + ONE, Audience.ADMINS, "Change a webhook").handle(to(WebhookContract.UPDATE, 200));
        routes.patch(WEBHOOKS + ONE, Audience.ADMINS, "Change a webhook").handle(to(WebhookContract.UPDATE, 200));
        routes.delete(WEBHOOKS + ONE, Audience.ADMINS, "Delete a webhook").handle(to(WebhookContract.DELETE, 204));
        routes.post(WEBHOOKS + ONE + "/trigger", Audience.ADMINS, "Send a webhook")
                .handle(to(WebhookContract.TRIGGER, 200));
    }

    private void mountCron(Routes routes) {
        routes.get(CRON, Audience.ADMINS, "List cron jobs")
                .onReplica(OnReplica.FORWARD)
                .handle(to(CronContract.LIST, 200));
        routes.post(CRON, Audience.ADMINS, "Create a cron job").handle(to(CronContract.CREATE, 201));
        routes.get(CRON + ONE, Audience.ADMINS, "Read a cron job")
                .onReplica(OnReplica.FORWARD)
                .handle(to(CronContract.GET, 200));
        routes.patch(CRON + ONE, Audience.ADMINS, "Change a cron job").handle(to(CronContract.UPDATE, 200));
        routes.delete(CRON + ONE, Audience.ADMINS, "Delete a cron job").handle(to(CronContract.DELETE, 204));
        routes.post(CRON + ONE + "/run", Audience.ADMINS, "Run a cron job now").handle(to(CronContract.RUN_NOW, 200));
        routes.get(CRON + ONE + "/runs", Audience.ADMINS, "List a cron job's runs")
                .onReplica(OnReplica.FORWARD)
                .handle(to(CronContract.RUNS, 200));
    }

    private void mountWorkflows(Routes routes) {
        routes.get(RUNS, Audience.ADMINS, "List the runs of all workflows")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.RUNS, 200));
        routes.get(RUNS + ONE, Audience.ADMINS, "Read a run with its steps")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.RUN, 200));
        routes.post(RUNS + ONE + "/signal", Audience.ADMINS, "Send a run a signal")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.SIGNAL, 200));
        routes.post(RUNS + ONE + "/cancel", Audience.ADMINS, "Cancel a run")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.CANCEL, 200));
        routes.get(WORKFLOWS, Audience.ADMINS, "List workflows")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.LIST, 200));
        routes.post(WORKFLOWS, Audience.ADMINS, "Create a workflow")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.CREATE, 201));
        routes.get(WORKFLOWS + ONE, Audience.ADMINS, "Read a workflow")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.GET, 200));
        routes.patch(WORKFLOWS + ONE, Audience.ADMINS, "Change a workflow")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.UPDATE, 200));
        routes.delete(WORKFLOWS + ONE, Audience.ADMINS, "Delete a workflow")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.DELETE, 204));
        routes.get(WORKFLOWS + ONE + "/runs", Audience.ADMINS, "List a workflow's runs")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.RUNS, 200));
        routes.post(WORKFLOWS + ONE + "/runs", Audience.ADMINS, "Start a run")
                .onReplica(OnReplica.FORWARD)
                .handle(to(WorkflowContract.START, 201));
    }

    private Routes.Action to(Endpoint<JobRequest, JobReply> endpoint, int status) {
        return exchange -> bus.call(endpoint, request(exchange))
                .map(reply -> status == 204 ? Reply.noContent() : Reply.json(status, reply.body()));
    }

    private static JobRequest request(Exchange exchange) {
        Map<String, String> narrowing = new HashMap<>();
        NARROWING.forEach(name -> Optional.ofNullable(exchange.parameters().text(name))
                .filter(value -> !value.isEmpty())
                .ifPresent(value -> narrowing.put(name, value)));
        Paging paging = Paging.read(exchange.parameters());
        return new JobRequest(
                exchange.scope(),
                requireNonNullElse(exchange.context().pathParam("target"), ""),
                exchange.body().objectOrEmpty(),
                narrowing,
                paging.page(),
                paging.perPage());
    }
}
