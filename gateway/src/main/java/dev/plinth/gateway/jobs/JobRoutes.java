package dev.plinth.gateway.jobs;

import static dev.plinth.gateway.http.OnReplica.FORWARD;
import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WebhookContract;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.jobs.JobDocuments.CronJob;
import dev.plinth.gateway.jobs.JobDocuments.CronJobInput;
import dev.plinth.gateway.jobs.JobDocuments.CronRun;
import dev.plinth.gateway.jobs.JobDocuments.Delivery;
import dev.plinth.gateway.jobs.JobDocuments.RunRequest;
import dev.plinth.gateway.jobs.JobDocuments.RunWithSteps;
import dev.plinth.gateway.jobs.JobDocuments.SignalRequest;
import dev.plinth.gateway.jobs.JobDocuments.Webhook;
import dev.plinth.gateway.jobs.JobDocuments.WebhookInput;
import dev.plinth.gateway.jobs.JobDocuments.Workflow;
import dev.plinth.gateway.jobs.JobDocuments.WorkflowInput;
import dev.plinth.gateway.jobs.JobDocuments.WorkflowRun;
import dev.plinth.gateway.realtime.SocketRegistry;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Webhooks, cron jobs and workflows. The functions service does not run on a replica, so even reads are forwarded. */
public final class JobRoutes {
    private static final String WEBHOOKS = "/api/webhooks";
    private static final String CRON = "/api/cron";
    private static final String WORKFLOWS = "/api/workflows";
    private static final String RUNS = WORKFLOWS + "/runs";
    private static final String ONE = "/:target";

    private static final Parameter STATUS = Parameter.text("status")
            .with("enum", List.of("pending", "running", "waiting", "success", "failed", "cancelled"))
            .sharedAs("jobStatus");
    private static final Parameter COLLECTION = Parameter.text("collection");
    private static final Parameter RECORD_ID = Parameter.text("recordId");
    private static final Parameter WEBHOOK = Parameter.text("webhook");
    private static final Parameter WORKFLOW = Parameter.text("workflow");
    private static final List<Parameter> NARROWING = List.of(COLLECTION, STATUS, WEBHOOK, RECORD_ID, WORKFLOW);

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
        Shape webhook = Shape.of(Webhook.class);
        Shape delivery = Shape.of(Delivery.class);
        routes.get(WEBHOOKS + "/logs", ADMINS, "List deliveries")
                .onReplica(FORWARD)
                .parameters(PAGE, PER_PAGE, STATUS, COLLECTION, RECORD_ID, WEBHOOK)
                .reply(200, JobDocuments.pageOf(Delivery.class), "Newest first.")
                .handle(to(WebhookContract.LOGS));
        routes.post(WEBHOOKS + "/logs/:target/replay", ADMINS, "Send a failed delivery again")
                .reply(200, delivery, "The delivery.")
                .handle(to(WebhookContract.REPLAY));
        routes.get(WEBHOOKS, ADMINS, "List webhooks")
                .onReplica(FORWARD)
                .reply(200, Shape.listOf(Webhook.class), "Every webhook.")
                .handle(to(WebhookContract.LIST));
        routes.post(WEBHOOKS, ADMINS, "Create a webhook")
                .accepts(WebhookInput.class)
                .reply(201, webhook, "The webhook, with its secret.")
                .handle(to(WebhookContract.CREATE));
        routes.get(WEBHOOKS + ONE, ADMINS, "Read a webhook")
                .onReplica(FORWARD)
                .reply(200, webhook, "The webhook.")
                .handle(to(WebhookContract.GET));
        for (HttpMethod method : List.of(HttpMethod.PUT, HttpMethod.PATCH)) {
            routes.route(method, WEBHOOKS + ONE, ADMINS, "Change a webhook")
                    .acceptsOptional(WebhookInput.class)
                    .reply(200, webhook, "The webhook.")
                    .handle(to(WebhookContract.UPDATE));
        }
        routes.delete(WEBHOOKS + ONE, ADMINS, "Delete a webhook").noContent().handle(deleting(WebhookContract.DELETE));
        routes.post(WEBHOOKS + ONE + "/trigger", ADMINS, "Send a webhook")
                .description("A body is sent in place of the webhook's own.")
                .acceptsOptional(ObjectNode.class)
                .reply(200, delivery, "The queued delivery.")
                .handle(to(WebhookContract.TRIGGER));
    }

    private void mountCron(Routes routes) {
        Shape job = Shape.of(CronJob.class);
        routes.get(CRON, ADMINS, "List cron jobs")
                .onReplica(FORWARD)
                .reply(200, Shape.listOf(CronJob.class), "By name.")
                .handle(to(CronContract.LIST));
        routes.post(CRON, ADMINS, "Create a cron job")
                .accepts(CronJobInput.class)
                .reply(201, job, "The job.")
                .handle(to(CronContract.CREATE));
        routes.get(CRON + ONE, ADMINS, "Read a cron job")
                .onReplica(FORWARD)
                .reply(200, job, "The job.")
                .handle(to(CronContract.GET));
        routes.patch(CRON + ONE, ADMINS, "Change a cron job")
                .acceptsOptional(CronJobInput.class)
                .reply(200, job, "The job.")
                .handle(to(CronContract.UPDATE));
        routes.delete(CRON + ONE, ADMINS, "Delete a cron job").noContent().handle(deleting(CronContract.DELETE));
        routes.post(CRON + ONE + "/run", ADMINS, "Run a cron job now")
                .reply(200, Shape.of(CronRun.class), "The queued run.")
                .handle(to(CronContract.RUN_NOW));
        routes.get(CRON + ONE + "/runs", ADMINS, "List a cron job's runs")
                .onReplica(FORWARD)
                .parameters(PAGE, PER_PAGE, STATUS)
                .reply(200, JobDocuments.pageOf(CronRun.class), "Newest first.")
                .handle(to(CronContract.RUNS));
    }

    private void mountWorkflows(Routes routes) {
        Shape run = Shape.of(WorkflowRun.class);
        Shape runs = JobDocuments.pageOf(WorkflowRun.class);
        Shape workflow = Shape.of(Workflow.class);
        routes.get(RUNS, ADMINS, "List the runs of all workflows")
                .onReplica(FORWARD)
                .parameters(PAGE, PER_PAGE, STATUS, WORKFLOW)
                .reply(200, runs, "Newest first.")
                .handle(to(WorkflowContract.RUNS));
        routes.get(RUNS + ONE, ADMINS, "Read a run with its steps")
                .onReplica(FORWARD)
                .reply(200, Shape.of(RunWithSteps.class), "The run.")
                .handle(to(WorkflowContract.RUN));
        routes.post(RUNS + ONE + "/signal", ADMINS, "Send a run a signal")
                .onReplica(FORWARD)
                .accepts(SignalRequest.class)
                .reply(200, run, "The run.")
                .handle(to(WorkflowContract.SIGNAL));
        routes.post(RUNS + ONE + "/cancel", ADMINS, "Cancel a run")
                .onReplica(FORWARD)
                .reply(200, Shape.of(RunWithSteps.class), "The run.")
                .handle(to(WorkflowContract.CANCEL));
        routes.get(WORKFLOWS, ADMINS, "List workflows")
                .onReplica(FORWARD)
                .reply(200, Shape.listOf(Workflow.class), "Every workflow.")
                .handle(to(WorkflowContract.LIST));
        routes.post(WORKFLOWS, ADMINS, "Create a workflow")
                .onReplica(FORWARD)
                .accepts(WorkflowInput.class)
                .reply(201, workflow, "The workflow.")
                .handle(to(WorkflowContract.CREATE));
        routes.get(WORKFLOWS + ONE, ADMINS, "Read a workflow")
                .onReplica(FORWARD)
                .reply(200, workflow, "The workflow.")
                .handle(to(WorkflowContract.GET));
        routes.patch(WORKFLOWS + ONE, ADMINS, "Change a workflow")
                .onReplica(FORWARD)
                .acceptsOptional(WorkflowInput.class)
                .reply(200, workflow, "The workflow.")
                .handle(to(WorkflowContract.UPDATE));
        routes.delete(WORKFLOWS + ONE, ADMINS, "Delete a workflow")
                .onReplica(FORWARD)
                .noContent()
                .handle(deleting(WorkflowContract.DELETE));
        routes.get(WORKFLOWS + ONE + "/runs", ADMINS, "List a workflow's runs")
                .onReplica(FORWARD)
                .parameters(PAGE, PER_PAGE, STATUS)
                .reply(200, runs, "Newest first.")
                .handle(to(WorkflowContract.RUNS));
        routes.post(WORKFLOWS + ONE + "/runs", ADMINS, "Start a run")
                .onReplica(FORWARD)
                .acceptsOptional(RunRequest.class)
                .reply(201, run, "The run.")
                .handle(to(WorkflowContract.START));
    }

    private Function<Exchange, Future<JsonNode>> to(Endpoint<JobRequest, JobReply> endpoint) {
        return exchange -> bus.call(endpoint, request(exchange)).map(JobReply::body);
    }

    private Function<Exchange, Future<Nothing>> deleting(Endpoint<JobRequest, JobReply> endpoint) {
        return exchange -> bus.call(endpoint, request(exchange)).map(Nothing.NOTHING);
    }

    private static JobRequest request(Exchange exchange) {
        Map<String, String> narrowing = new HashMap<>();
        NARROWING.forEach(parameter -> Optional.ofNullable(exchange.parameters().text(parameter))
                .filter(value -> !value.isEmpty())
                .ifPresent(value -> narrowing.put(parameter.name(), value)));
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
