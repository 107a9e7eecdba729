package dev.plinth.functions.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.events.ChangeFollower;
import dev.plinth.core.events.ChangeHandler;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.Trigger;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.RecordId;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns the events of tables that have triggers into deliveries, each exactly once. */
public final class TableTriggers implements ChangeHandler, DeliverySource {
    private static final Pattern WEBHOOK_ID = Pattern.compile("(\\d+)-(\\d+)");

    private final Bus bus;
    private final CatalogFollower catalogs;
    private final Deliveries deliveries;
    private final Limits limits;
    private final FieldCipher cipher;
    private final ChangeFollower follower;

    public TableTriggers(Bus bus, Settings settings, CatalogFollower catalogs, Deliveries deliveries) {
        this.bus = bus;
        this.catalogs = catalogs;
        this.deliveries = deliveries;
        this.limits = Limits.from(settings);
        this.cipher = FieldCipher.from(settings);
        this.follower = new ChangeFollower(bus, "webhooks", catalogs, this);
    }

    public Future<?> start() {
        return Future.all(follower.start(), bus.listen(CatalogContract.CHANGED, _ -> follower.refresh()));
    }

    public Future<?> stop() {
        return follower.stop();
    }

    @Override
    public Set<Long> tables(Catalog catalog) {
        return catalog.definitions().stream()
                .filter(table -> table.triggers().stream().anyMatch(Trigger::active))
                .map(TableDefinition::id)
                .collect(Collectors.toSet());
    }

    @Override
    public Optional<Long> start(Catalog catalog, long tableId) {
        return catalog.table(tableId).definition().triggers().stream()
                .map(Trigger::since)
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder());
    }

    @Override
    public List<Write> handle(Catalog catalog, Table table, List<Change> changes) {
        List<String> fields = shownFields(catalog, table);
        List<WebhookMessage> messages = new ArrayList<>();
        for (Change change : changes) {
            List<Trigger> firing = table.definition().triggers().stream()
                    .filter(trigger -> trigger.firesOn(
                            change.kind().label(), change.event().position()))
                    .toList();
            if (!firing.isEmpty()) {
                // They share it, so that the memory does not grow with their number.
                String payload = payload(change, fields);
                firing.forEach(trigger -> messages.add(message(trigger, change, payload)));
            }
        }
        return deliveries.queueing(messages);
    }

    @Override
    public void committed() {
        deliveries.wake();
    }

    @Override
    public Optional<HttpTarget> receiver(String id) {
        Matcher parts = WEBHOOK_ID.matcher(id);
        return parts.matches()
                ? receiver(catalogs.await(), parts).or(() -> receiver(follower.newestCatalog(), parts))
                : Optional.empty();
    }

    private static Optional<HttpTarget> receiver(Catalog catalog, Matcher id) {
        return catalog.definition(Long.parseLong(id.group(1))).stream()
                .flatMap(table -> table.triggers().stream())
                .filter(trigger -> trigger.id() == Long.parseLong(id.group(2)) && trigger.active())
                .map(Trigger::receiver)
                .findFirst();
    }

    /** What a list shows by default, without the secret, unpublished and encrypted columns. */
    private List<String> shownFields(Catalog catalog, Table table) {
        Access system =
                new Access(catalog, new Caller.Service(), limits, bus.clock().instant());
        return SubscriberFilter.of(system, table, SubscriptionTarget.EVERYTHING).fields().stream()
                .filter(field -> table.columnBehind(field)
                        .map(column -> column.audience() == Column.Audience.EVERYONE && !column.encrypted())
                        .orElse(true))
                .toList();
    }

    private String payload(Change change, List<String> fields) {
        Table table = change.table();
        String action = change.kind().label();
        byte[] payload = Json.render(out -> {
            out.writeStartObject();
            out.writeStringField("id", change.id());
            out.writeStringField("action", action);
            out.writeStringField("database", table.database());
            out.writeStringField("collection", table.name());
            out.writeNumberField("version", change.event().position());
            out.writeFieldName("record");
            new VisibleChange(action, fields).writeRecord(change, cipher, false, out);
            out.writeEndObject();
        });
        return new String(payload, UTF_8);
    }

    private static WebhookMessage message(Trigger trigger, Change change, String payload) {
        Table table = change.table();
        List<String> key = table.key().stream()
                .map(column -> String.valueOf(change.value(column)))
                .toList();
        return new WebhookMessage(
                table.id() + "-" + trigger.id(),
                requireNonNullElse(trigger.name(), table.name()),
                change.id(),
                Digests.sha256(String.join(",", key)).substring(0, 32),
                payload,
                table.database(),
                table.name(),
                change.kind().label(),
                RecordId.write(table, key));
    }
}
