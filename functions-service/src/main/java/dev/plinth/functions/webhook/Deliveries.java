package dev.plinth.functions.webhook;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.WebhookContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.work.JobQueue;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.outbound.OutboundClient;
import io.vertx.core.Future;
import java.util.List;
import java.util.stream.Stream;

/** The durable queues of deliveries, one for each webhook, which are also their log. */
public final class Deliveries {
    static final String TABLE = "_deliveries";
    static final String NEXT_TRY_AT = "nextTryAt";

    private static final String QUEUES = "_delivery_queues";
    private static final int WEBHOOKS_AT_ONCE = 256;

    private final Bus bus;
    private final JobSettings settings;
    private final JobQueue jobQueue;
    private final AdminListing log;
    private volatile List<DeliverySource> sources = List.of();
    private volatile boolean stopped;

    public Deliveries(Bus bus, JobSettings settings) {
        this.bus = bus;
        this.settings = settings;
        this.jobQueue = new JobQueue(bus, "webhooks", QUEUES, settings.lease(), WEBHOOKS_AT_ONCE);
        this.log = new AdminListing(bus, TABLE, WebhookContract.ShownDelivery.class);
    }

    public Future<?> start(OutboundClient client, List<DeliverySource> sources) {
        this.sources = sources;
        WebhookSender sender = new WebhookSender(bus.vertx(), bus.clock(), client, settings.webhookTimeout());
        return jobQueue.start(jobRun -> new DeliveryRound(bus, settings, sender, jobRun, () -> stopped).run(sources));
    }

    public Future<?> stop() {
        return jobQueue.stop().andThen(_ -> stopped = true);
    }

    /** The writes that queue messages, in their order. Call {@link #wake} once they have committed. */
    public List<Write> queueing(List<WebhookMessage> messages) {
        Stream<Write> queues =
                messages.stream().map(WebhookMessage::webhook).distinct().map(this::waking);
        return Stream.concat(queues, messages.stream().map(message -> creation(message, Selection.NOTHING)))
                .toList();
    }

    /** The write that fails all that a webhook has queued. A try that is under way is its delivery's last. */
    public Write failing(String webhook, String error) {
        return new Write.UpdateWhere(
                TABLE,
                pendingOf(webhook),
                settings.ended(JobStatus.FAILED, error, bus.clock().instant()).putNull(NEXT_TRY_AT),
                null);
    }

    static Filter pendingOf(String webhook) {
        return Filter.and(Filter.where("webhook", Operator.EQUAL, webhook), JobStatus.among(JobStatus.PENDING));
    }

    public void wake() {
        jobQueue.wake();
    }

    /** Blocks. Gives the message's entry in the log. */
    JsonNode queue(WebhookMessage message) {
        WriteRequest request =
                WriteRequest.of(Scope.SYSTEM, waking(message.webhook()), creation(message, log.selection()));
        WriteReply reply = bus.call(RecordsContract.WRITE, request).await();
        wake();
        return AdminListing.written(reply.outcomes().getLast());
    }

    JobReply logs(JobRequest.History request) {
        Filter database = request.narrowing().containsKey("collection")
                ? Filter.where("database", Operator.IN, List.of(request.scope().database(), Database.SYSTEM))
                : Filter.EVERYTHING;
        return log.page(request, database, "-id");
    }

    JobReply replay(JobRequest request) {
        Filter delivery = Filter.where(
                "id", Operator.EQUAL, request.target().matches("\\d{1,18}") ? Long.parseLong(request.target()) : 0);
        JsonNode entry = log.first(delivery).orElseThrow(() -> AdminListing.missing("delivery", request.target()));
        String webhook = entry.path("webhook").asText();
        if (entry.path("status").asText().equals(JobStatus.FAILED.label())
                && sources.stream().noneMatch(source -> source.isOn(webhook))) {
            throw ErrorCode.CONFLICT.because(
                    "The webhook, trigger or cron job of this delivery is switched off or deleted.");
        }
        boolean replayed = new SystemRecords<>(bus, TABLE, JsonNode.class, Selection.NOTHING)
                .writeIf(
                        Filter.and(delivery, JobStatus.among(JobStatus.FAILED)),
                        untried().putNull("finishedAt").putNull("expiresAt"),
                        waking(webhook));
        if (!replayed) {
            throw ErrorCode.CONFLICT.because("Only a delivery that has failed can be replayed.");
        }
        wake();
        return new JobReply(log.first(delivery).orElse(entry));
    }

    private static Write creation(WebhookMessage message, Selection answer) {
        return new Write.Create(TABLE, untried().setAll((ObjectNode) Json.tree(message)), answer);
    }

    /** A first try has no time of its own, so that nodes whose clocks differ cannot put messages out of order. */
    private static ObjectNode untried() {
        return JobStatus.PENDING.values(null).put("tries", 0).putNull(NEXT_TRY_AT);
    }

    private Write waking(String webhook) {
        return new Write.Upsert(QUEUES, jobQueue.wakeRequested().put("id", webhook), Selection.NOTHING);
    }
}
