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
import dev.plinth.core.contract.jobs.CronContract.CronJobInput;
import dev.plinth.core.contract.jobs.CronContract.ShownCronJob;
import dev.plinth.core.contract.jobs.CronContract.ShownCronRun;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.WebhookContract;
import dev.plinth.core.contract.jobs.WebhookContract.ShownDelivery;
import dev.plinth.core.contract.jobs.WebhookContract.ShownWebhook;
import dev.plinth.core.contract.jobs.WebhookContract.WebhookInput;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.contract.jobs.WorkflowContract.RunRequest;
import dev.plinth.core.contract.jobs.WorkflowContract.RunWithSteps;
import dev.plinth.core.contract.jobs.WorkflowContract.ShownRun;
import dev.plinth.core.contract.jobs.WorkflowContract.ShownWorkflow;
import dev.plinth.core.contract.jobs.WorkflowContract.SignalRequest;
import dev.plinth.core.contract.jobs.WorkflowContract.WorkflowInput;
import dev.plinth.core.contract.jobs.WorkflowContract.WorkflowSummary;
import dev.plinth.core.json.Form;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Body;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteBuilder;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.realtime.SocketRegistry;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Webhooks, cron jobs and workflows. The functions service does not run on a replica, so even reads are forwarded. */
public final class JobRoutes {
    private static final String WEBHOOKS = "/api/webhooks";
    private static final String CRON = "/api/cron";
    private static final String WORKFLOWS = "/api/workflows";
    private static final String RUNS = WORKFLOWS + "/runs";
    private static final String ONE = "/:target";

    private static final List<String> STATUSES =
            Stream.of(JobStatus.values()).map(JobStatus::label).toList();
    private static final Parameter STATUS =
            Parameter.text("status").with("enum", STATUSES).sharedAs("jobStatus");
    private static final Parameter COLLECTION = Parameter.text("collection");
    private static final Parameter RECORD_ID = Parameter.text("recordId");
    private static final Parameter WEBHOOK = Parameter.text("webhook");
    private static final Parameter WORKFLOW = Parameter.text("workflow");
    private static final Parameter SKIP_CODE =
            Parameter.flag("skipCode").describedAs("Leaves out `code`, which may be large.");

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
        Shape webhook = Shape.of(ShownWebhook.class);
        Shape delivery = Shape.of(ShownDelivery.class);
        history(
                routes.get(WEBHOOKS + "/logs", ADMINS, "List deliveries"),
                WebhookContract.LOGS,
                ShownDelivery.class,
                STATUS,
                COLLECTION,
                RECORD_ID,
                WEBHOOK);
        routes.post(WEBHOOKS + "/logs/:target/replay", ADMINS, "Send a failed delivery again")
                .reply(200, delivery, "The delivery.")
                .handle(to(WebhookContract.REPLAY));
        routes.get(WEBHOOKS, ADMINS, "List webhooks")
                .onReplica(FORWARD)
                .reply(200, Shape.listOf(ShownWebhook.class), "Every webhook.")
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
                    .acceptsChangesTo(WebhookInput.class)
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
        Shape job = Shape.of(ShownCronJob.class);
        routes.get(CRON, ADMINS, "List cron jobs")
                .onReplica(FORWARD)
                .parameters(SKIP_CODE)
                .reply(200, Shape.listOf(ShownCronJob.class), "By name.")
                .handle(listing(CronContract.LIST));
        routes.post(CRON, ADMINS, "Create a cron job")
                .accepts(CronJobInput.class)
                .reply(201, job, "The job.")
                .handle(to(CronContract.CREATE));
        routes.get(CRON + ONE, ADMINS, "Read a cron job")
                .onReplica(FORWARD)
                .reply(200, job, "The job.")
                .handle(to(CronContract.GET));
        routes.patch(CRON + ONE, ADMINS, "Change a cron job")
                .acceptsChangesTo(CronJobInput.class)
                .reply(200, job, "The job.")
                .handle(to(CronContract.UPDATE));
        routes.delete(CRON + ONE, ADMINS, "Delete a cron job").noContent().handle(deleting(CronContract.DELETE));
        routes.post(CRON + ONE + "/run", ADMINS, "Run a cron job now")
                .reply(200, Shape.of(ShownCronRun.class), "The queued run.")
                .handle(to(CronContract.RUN_NOW));
        history(
                routes.get(CRON + ONE + "/runs", ADMINS, "List a cron job's runs"),
                CronContract.RUNS,
                ShownCronRun.class,
                STATUS);
    }

    private void mountWorkflows(Routes routes) {
        Shape run = Shape.of(ShownRun.class);
        Shape workflow = Shape.of(ShownWorkflow.class);
        history(
                routes.get(RUNS, ADMINS, "List the runs of all workflows"),
                WorkflowContract.RUNS,
                ShownRun.class,
                STATUS,
                WORKFLOW);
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
                .parameters(SKIP_CODE)
                .reply(
                        200,
                        new Shape.ListOf(new Shape.Either(workflow, Shape.of(WorkflowSummary.class))),
                        "Every workflow.")
                .handle(listing(WorkflowContract.LIST));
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
                .acceptsChangesTo(WorkflowInput.class)
                .reply(200, workflow, "The workflow.")
                .handle(to(WorkflowContract.UPDATE));
        routes.delete(WORKFLOWS + ONE, ADMINS, "Delete a workflow")
                .onReplica(FORWARD)
                .noContent()
                .handle(deleting(WorkflowContract.DELETE));
        history(
                routes.get(WORKFLOWS + ONE + "/runs", ADMINS, "List a workflow's runs"),
                WorkflowContract.RUNS,
                ShownRun.class,
                STATUS);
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

    private Function<Exchange, Future<JsonNode>> listing(Endpoint<JobRequest.Definitions, JobReply> endpoint) {
        return exchange -> bus.call(
                        endpoint,
                        new JobRequest.Definitions(
                                exchange.caller(), exchange.parameters().flag(SKIP_CODE)))
                .map(JobReply::body);
    }

    /** Ends the declaration of a page of deliveries or runs. Each parameter narrows it by the field of the same name. */
    private void history(
            RouteBuilder<Body, Reply> route,
            Endpoint<JobRequest.History, JobReply> endpoint,
            Class<?> item,
            Parameter... narrowing) {
        route.onReplica(FORWARD)
                .parameters(PAGE, PER_PAGE)
                .parameters(narrowing)
                .reply(200, new Shape.Enveloped(JobReply.JobPage.class, "items", Shape.of(item)), "Newest first.")
                .handle(exchange -> {
                    Paging paging = Paging.read(exchange.parameters());
                    JobRequest.History request = new JobRequest.History(
                            exchange.scope(),
                            target(exchange),
                            given(exchange.parameters(), narrowing),
                            paging.page(),
                            paging.perPage());
                    return bus.call(endpoint, request).map(JobReply::body);
                });
    }

    private static Map<String, String> given(Parameters parameters, Parameter... narrowing) {
        Map<String, String> given = new HashMap<>();
        for (Parameter parameter : narrowing) {
            String value = parameters.text(parameter);
            if (value != null && !value.isEmpty()) {
                given.put(parameter.name(), value);
            }
        }
        String status = given.get(STATUS.name());
        if (status != null && !STATUSES.contains(status)) {
            throw Form.mistake(STATUS.name(), "must be one of " + String.join(", ", STATUSES));
        }
        return given;
    }

    private static JobRequest request(Exchange exchange) {
        return new JobRequest(
                exchange.scope(), target(exchange), exchange.body().objectOrEmpty());
    }

    private static String target(Exchange exchange) {
        return requireNonNullElse(exchange.context().pathParam("target"), "");
    }
}
