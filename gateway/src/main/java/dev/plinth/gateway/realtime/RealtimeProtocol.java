package dev.plinth.gateway.realtime;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.RecordId;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The messages of {@code /api/realtime} on one socket. A mistake gets an ERROR and leaves the socket open. */
final class RealtimeProtocol {
    private static final int WIDEST_WINDOW = 1_000;

    private final Bus bus;
    private final Limits limits;
    private final ClientSocket socket;
    private final Map<Heading, Subscription> subscriptions = new HashMap<>();
    private int subscriptionsMade;

    /** What every message about a subscription begins with. */
    private record Heading(
            String collection,
            String subscription,
            @Nullable String group) {
        ObjectNode message(String type) {
            return Json.object().put("type", type).setAll((ObjectNode) Json.tree(this));
        }

        /** A message up to its last key's value, which is rendered elsewhere and followed by a closing brace. */
        String opening(String type, String lastKey) {
            String whole = message(type).toString();
            return whole.substring(0, whole.length() - 1) + ",\"" + lastKey + "\":";
        }
    }

    RealtimeProtocol(Bus bus, Limits limits, ClientSocket socket) {
        this.bus = bus;
        this.limits = limits;
        this.socket = socket;
    }

    void listen() {
        socket.listen(this::receive, reason -> sendError(Json.object(), reason));
    }

    private Future<?> receive(String text) {
        return Future.succeededFuture(text)
                .map(json -> ClientMessage.of(Json.parseInput(json, limits.jsonDepth())))
                .onFailure(malformed -> sendError(Json.object(), malformed))
                .compose(message -> Future.succeededFuture(message)
                        .compose(this::handle)
                        .onFailure(failure -> sendError(message.subject(), failure)));
    }

    private Future<?> handle(ClientMessage message) {
        return switch (message.required("type")) {
            case "AUTH" -> socket.signIn(message.required("token"));
            case "SUBSCRIBE" -> subscribe(message);
            case "UNSUBSCRIBE" -> unsubscribe(message);
            case "ACK" -> settle(message, true);
            case "NACK" -> settle(message, false);
            case "PING" -> {
                socket.send(pong().toString());
                yield Future.succeededFuture();
            }
            default ->
                throw ErrorCode.INVALID_REQUEST.because(
                        "\"type\" must be AUTH, SUBSCRIBE, UNSUBSCRIBE, ACK, NACK or PING.");
        };
    }

    /** Carries each subscription's position, so a client can resume without a gap even if no event has matched for long. */
    private ObjectNode pong() {
        ObjectNode pong = Json.object().put("type", "PONG");
        subscriptions.forEach((heading, subscription) -> {
            if (heading.group() == null) {
                pong.withObjectProperty("positions").put(heading.subscription(), subscription.position());
            }
        });
        return pong;
    }

    /** The snapshot is read after the position is fixed, so a change may show in both but never in neither. */
    private Future<?> subscribe(ClientMessage message) {
        // A misspelt key would otherwise leave a subscription wider than was meant.
        message.form()
                .allowing(List.of("type", "ref", "collection", "id", "filter", "group", "since", "snapshot", "window"));
        String collection = message.required("collection");
        String group = message.optional("group");
        int window = message.form().integer("window", 1, 1, WIDEST_WINDOW);
        boolean wantsSnapshot = message.form().flag("snapshot", false);
        if (group != null && member(collection, group).isPresent()) {
            throw ErrorCode.CONFLICT.because("This socket is already a member of that group.");
        }
        String id = RecordId.textOf(message.json().path("id")).orElseGet(() -> message.optional("id"));
        SubscriptionTarget interest =
                new SubscriptionTarget(Filters.parse(message.json().path("filter"), limits), id);
        return socket.prepare(collection, interest, group, message.optional("since"))
                .compose(prepared -> (wantsSnapshot ? snapshot(collection, prepared) : Future.<byte[]>succeededFuture())
                        .onSuccess(items -> {
                            Heading heading = new Heading(collection, Integer.toString(++subscriptionsMade), group);
                            socket.send(heading.message("SUBSCRIBED")
                                    .put("position", ChangeEvent.id(prepared.tableId(), prepared.position()))
                                    .setAll(message.reference())
                                    .toString());
                            if (items != null) {
                                socket.send(TextMessage.of(heading.opening("SNAPSHOT", "items"), List.of(items), "}"));
                            }
                            subscriptions.put(heading, socket.start(prepared, window, listener(heading)));
                        }));
    }

    private Future<byte[]> snapshot(String collection, RealtimeContract.Prepared prepared) {
        ListRequest request = new ListRequest(
                socket.scope(),
                collection,
                Query.where(prepared.filter(), limits.perPage()),
                null,
                null,
                Set.of(),
                new Rendering(Rendering.Layout.EXPANDED, socket.bigNumbersAsText()));
        return socket.read(() -> bus.call(RecordsContract.LIST, request)).map(page -> {
            if (page.nextCursor() != null) {
                throw ErrorCode.LIMIT_EXCEEDED.because("A snapshot may hold " + limits.perPage()
                        + " records (MAX_PER_PAGE). Narrow the filter, or subscribe first and then list.");
            }
            return page.items();
        });
    }

    private Subscription.Listener listener(Heading heading) {
        String opening = heading.opening("EVENT", "events");
        return new Subscription.Listener() {
            @Override
            public void events(String json) {
                socket.send(TextMessage.of(opening, json, "}"));
            }

            @Override
            public void ended(PlinthException reason) {
                subscriptions.remove(heading);
                sendError(heading.message("ERROR"), reason);
            }
        };
    }

    /** Ends every subscription that agrees with what the message names. */
    private Future<?> unsubscribe(ClientMessage message) {
        String id = message.optional("subscription");
        String collection = id == null ? message.required("collection") : null;
        String group = message.optional("group");
        List.copyOf(subscriptions.keySet()).stream()
                .filter(heading -> id != null
                        ? heading.subscription().equals(id)
                        : heading.collection().equals(collection) && (group == null || group.equals(heading.group())))
                .forEach(
                        heading -> requireNonNull(subscriptions.remove(heading)).cancel());
        return Future.succeededFuture();
    }

    /** An outage is not the client's mistake: the event is simply delivered again. */
    private Future<?> settle(ClientMessage message, boolean done) {
        return member(message.required("collection"), message.required("group"))
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because("This socket is not a member of that group."))
                .settle(message.required("id"), done)
                .transform(outcome -> PlinthException.hasCode(outcome.cause(), ErrorCode.INVALID_REQUEST)
                        ? Future.failedFuture(outcome.cause())
                        : Future.succeededFuture());
    }

    private Optional<Subscription> member(String collection, String group) {
        return subscriptions.entrySet().stream()
                .filter(entry -> entry.getKey().collection().equals(collection)
                        && group.equals(entry.getKey().group()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private void sendError(ObjectNode subject, Throwable failure) {
        PlinthException refusal = PlinthException.from(failure);
        socket.answered(refusal);
        socket.send(Json.object()
                .put("type", "ERROR")
                .put("code", refusal.code().name())
                .put("message", refusal.getMessage())
                .setAll(subject)
                .toString());
    }
}
