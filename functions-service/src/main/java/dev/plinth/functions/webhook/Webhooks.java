package dev.plinth.functions.webhook;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WebhookContract;
import dev.plinth.core.contract.jobs.WebhookContract.SavedReceiver;
import dev.plinth.core.contract.jobs.WebhookContract.ShownWebhook;
import dev.plinth.core.contract.jobs.WebhookContract.WebhookInput;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The standalone webhooks, which are sent when an admin asks. Its methods block. */
public final class Webhooks implements DeliverySource {
    private static final String TABLE = "_webhooks";

    private final SystemRecords<Webhook> records;
    private final Deliveries deliveries;
    private final Clock clock;

    private record Webhook(
            String id, String name, boolean active, HttpTarget receiver, Instant createdAt, Instant updatedAt) {
        ShownWebhook shown() {
            return new ShownWebhook(id, name, active, createdAt, updatedAt, SavedReceiver.of(receiver));
        }
    }

    public Webhooks(Bus bus, Deliveries deliveries) {
        this.records = new SystemRecords<>(bus, TABLE, Webhook.class, Selection.DEFAULT);
        this.deliveries = deliveries;
        this.clock = bus.clock();
    }

    public void serve(AdminEndpoints endpoints) {
        endpoints.answer(WebhookContract.LIST, _ -> list());
        endpoints.answer(WebhookContract.CREATE, this::create);
        endpoints.answer(WebhookContract.GET, request -> show(request.target()));
        endpoints.answer(WebhookContract.UPDATE, this::update);
        endpoints.answer(WebhookContract.DELETE, this::delete);
        endpoints.answer(WebhookContract.TRIGGER, this::trigger);
        endpoints.answerHistory(WebhookContract.LOGS, deliveries::logs);
        endpoints.answer(WebhookContract.REPLAY, deliveries::replay);
    }

    @Override
    public Optional<HttpTarget> receiver(String id) {
        return find(id).filter(Webhook::active).map(Webhook::receiver);
    }

    private JobReply list() {
        return JobReply.of(records.list(Filter.EVERYTHING, SortKey.parse("createdAt"), 0, Query.UNLIMITED).stream()
                .map(Webhook::shown)
                .toList());
    }

    private JobReply create(JobRequest request) {
        String id = Identifiers.text();
        records.write(
                new Write.Create(TABLE, read(new Form(request.body()), null).put("id", id), Selection.NOTHING));
        return show(id);
    }

    private JobReply update(JobRequest request) {
        Webhook old = require(request.target());
        ObjectNode values =
                read(new Form(request.body()).over(old.shown()), old.receiver().secret());
        records.write(new Write.Update(TABLE, old.id(), values, null, Selection.NOTHING));
        return show(old.id());
    }

    private JobReply delete(JobRequest request) {
        records.write(new Write.Delete(TABLE, require(request.target()).id(), null));
        return JobReply.EMPTY;
    }

    /** A body in the request is sent in place of the webhook's own. */
    private JobReply trigger(JobRequest request) {
        Webhook webhook = require(request.target());
        if (!webhook.active()) {
            throw ErrorCode.CONFLICT.because("The webhook is switched off. Set \"active\" to true first.");
        }
        JsonNode body = request.body().isEmpty() ? webhook.receiver().body() : request.body();
        String eventId = Identifiers.uuid(clock.instant()).toString();
        return new JobReply(deliveries.queue(WebhookMessage.of(webhook.id(), webhook.name(), eventId, body)));
    }

    private static ObjectNode read(Form form, @Nullable String keptSecret) {
        WebhookInput given = RecordBinder.bind(form, WebhookInput.class);
        return Json.object()
                .put("name", given.name())
                .put("active", given.active())
                .set(
                        "receiver",
                        Json.tree(HttpTarget.of(given.receiver(), keptSecret).withSecret()));
    }

    private JobReply show(String id) {
        return JobReply.of(require(id).shown());
    }

    private Webhook require(String id) {
        return find(id).orElseThrow(() -> AdminListing.missing("webhook", id));
    }

    private Optional<Webhook> find(String id) {
        return records.first(Filter.where("id", Operator.EQUAL, id));
    }
}
