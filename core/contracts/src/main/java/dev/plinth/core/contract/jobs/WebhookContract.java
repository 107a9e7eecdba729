package dev.plinth.core.contract.jobs;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.http.ReceiverInput;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.StoredText;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Standalone webhooks, and the log of every delivery. */
public final class WebhookContract {
    public static final Endpoint<JobRequest, JobReply> LIST =
            JobRequest.at("webhooks.list").asRead();
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("webhooks.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("webhooks.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("webhooks.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("webhooks.delete");
    public static final Endpoint<JobRequest, JobReply> TRIGGER = JobRequest.at("webhooks.trigger");
    public static final Endpoint<JobRequest.History, JobReply> LOGS = JobRequest.History.at("webhooks.logs");
    public static final Endpoint<JobRequest, JobReply> REPLAY = JobRequest.at("webhooks.replay");

    private WebhookContract() {}

    /** The hidden keys are ignored, so that a webhook can be sent back as it was read. */
    @StoredText
    public record WebhookInput(
            @Hidden @Nullable JsonNode id,
            String name,
            @Default("true") boolean active,
            @Hidden @Nullable JsonNode createdAt,
            @Hidden @Nullable JsonNode updatedAt,
            @JsonUnwrapped ReceiverInput receiver) {}

    @Doc("Where and how a webhook, a trigger or an HTTP cron job is sent.")
    public record SavedReceiver(
            String url,
            String method,
            Map<String, String> headers,

            @Doc("A string is sent as it is, and anything else as JSON.") @Nullable
            JsonNode body,

            @Doc("The most tries, the first included.") int retryLimit,
            boolean jwtEnabled,
            String secret) {
        public static SavedReceiver of(HttpTarget saved) {
            return new SavedReceiver(
                    saved.url(),
                    saved.method(),
                    saved.headers(),
                    saved.body(),
                    saved.retryLimit(),
                    saved.jwtEnabled(),
                    requireNonNull(saved.secret()));
        }
    }

    @Named("Webhook")
    public record ShownWebhook(
            String id,
            String name,
            boolean active,
            Instant createdAt,
            Instant updatedAt,
            @JsonUnwrapped SavedReceiver receiver) {}

    @Named("Delivery")
    public record ShownDelivery(
            long id,
            String webhook,
            String name,
            String eventId,
            @OrNull String database,
            @OrNull String collection,
            @OrNull String action,
            @OrNull String recordId,
            @Choices({"pending", "success", "failed"}) String status,
            int tries,
            @OrNull Integer responseStatus,
            @OrNull String error,
            @Doc("Kept until it has arrived.") @OrNull String payload,
            @OrNull Instant nextTryAt,
            Instant createdAt,
            @OrNull Instant finishedAt) {}
}
