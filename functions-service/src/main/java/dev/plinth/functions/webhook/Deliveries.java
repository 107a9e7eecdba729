package dev.plinth.functions.webhook;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Names;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.work.CompareAndSet;
import dev.plinth.functions.agenda.Agenda;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.Listing;
import dev.plinth.functions.agenda.Status;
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
    private final Agenda agenda;
    private final Listing log;
    private volatile boolean stopped;

    public Deliveries(Bus bus, JobSettings settings) {
        this.bus = bus;
        this.settings = settings;
        this.agenda = new Agenda(bus, "webhooks", QUEUES, settings.lease(), WEBHOOKS_AT_ONCE);
        this.log = new Listing(
                bus,
                TABLE,
                Names.list("id,webhook,name,eventId,database,collection,action,recordId,status,tries,"
                        + "responseStatus,error,payload,nextTryAt,createdAt,finishedAt"));
    }

    public Future<?> start(OutboundClient client, List<DeliverySource> sources) {
        Courier courier = new Courier(bus.vertx(), client, settings.webhookTimeout());
        return agenda.start(turn -> new DeliveryRound(bus, settings, courier, turn, () -> stopped).run(sources));
    }

    public Future<?> stop() {
        return agenda.stop().andThen(_ -> stopped = true);
    }

    /** The writes that queue messages, in their order. Call {@link #wake} once they have committed. */
    public List<Write> queueing(List<Message> messages) {
        Stream<Write> queues =
                messages.stream().map(Message::webhook).distinct().map(Deliveries::stir);
        return Stream.concat(queues, messages.stream().map(message -> creation(message, Selection.NOTHING)))
                .toList();
    }

    public void wake() {
        agenda.wake();
    }

    /** Blocks. Gives the message's entry in the log. */
    JsonNode queue(Message message) {
        WriteRequest request =
                WriteRequest.of(Scope.SYSTEM, stir(message.webhook()), creation(message, log.selection()));
        WriteReply reply = bus.call(RecordsContract.WRITE, request).await();
        wake();
        return Listing.written(reply.outcomes().getLast());
    }

    JobReply logs(JobRequest request) {
        Filter database = request.parameters().containsKey("collection")
                ? Filter.where("database", Operator.IN, List.of(request.scope().database(), Database.SYSTEM))
                : Filter.EVERYTHING;
        return log.page(request, database, "-id", "collection", "status", "webhook", "recordId");
    }

    JobReply replay(JobRequest request) {
        Filter delivery = Filter.where(
                "id", Operator.EQUAL, request.target().matches("\\d{1,18}") ? Long.parseLong(request.target()) : 0);
        JsonNode entry = log.first(delivery).orElseThrow(() -> Listing.missing("delivery", request.target()));
        boolean replayed = new CompareAndSet(
                        TABLE,
                        Filter.and(delivery, Status.among(Status.FAILED)),
                        untried().putNull("finishedAt").putNull("expiresAt"))
                .commit(bus, List.of(stir(entry.path("webhook").asText())));
        if (!replayed) {
            throw ErrorCode.CONFLICT.because("Only a delivery that has failed can be replayed.");
        }
        wake();
        return new JobReply(log.first(delivery).orElse(entry));
    }

    private static Write creation(Message message, Selection answer) {
        return new Write.Create(TABLE, untried().setAll((ObjectNode) Json.tree(message)), answer);
    }

    /** A first try has no time of its own, so that nodes whose clocks differ cannot put messages out of order. */
    private static ObjectNode untried() {
        return Status.PENDING.values(null).put("tries", 0).putNull(NEXT_TRY_AT);
    }

    private static Write stir(String webhook) {
        return new Write.Upsert(QUEUES, Agenda.stirred().put("id", webhook), Selection.NOTHING);
    }
}
