package dev.plinth.gateway.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Form;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import java.util.List;

/** The realtime socket, and the routes that look after consumer groups. */
public final class RealtimeRoutes {
    private static final String GROUP = "/api/realtime/groups/:id";

    private final Bus bus;
    private final Limits limits;
    private final SocketRegistry socketRegistry;

    public RealtimeRoutes(Bus bus, Limits limits, SocketRegistry socketRegistry) {
        this.bus = bus;
        this.limits = limits;
        this.socketRegistry = socketRegistry;
    }

    public void mount(Routes routes) {
        routes.get("/api/realtime", Audience.PUBLIC, "Open the realtime WebSocket")
                .onReplica(OnReplica.NO_REALTIME)
                .streaming()
                .handle(exchange ->
                        socketRegistry.upgrade(exchange, socket -> new RealtimeProtocol(bus, limits, socket).listen()));
        routes.get("/api/realtime/groups", Audience.SIGNED_IN, "List consumer groups with their lag")
                .onReplica(OnReplica.NO_REALTIME)
                .handle(exchange ->
                        bus.call(GroupsContract.LIST, exchange.scope()).map(Reply::ok));
        routes.delete(GROUP, Audience.SIGNED_IN, "End a consumer group")
                .onReplica(OnReplica.NO_REALTIME)
                .handle(exchange ->
                        bus.call(GroupsContract.DELETE, group(exchange)).map(_ -> Reply.noContent()));
        routes.get(GROUP + "/dead-letters", Audience.ADMINS, "List the events that a group gave up on")
                .onReplica(OnReplica.NO_REALTIME)
                .handle(this::deadLetters);
        routes.post(GROUP + "/dead-letters/replay", Audience.ADMINS, "Deliver dead letters again")
                .onReplica(OnReplica.NO_REALTIME)
                .handle(this::replay);
    }

    private Future<Reply> deadLetters(Exchange exchange) {
        Paging paging = Paging.read(exchange.parameters());
        return bus.call(
                        GroupsContract.DEAD_LETTERS,
                        new GroupsContract.LetterPage(group(exchange), paging.offset(), paging.perPage()))
                .map(Reply::ok);
    }

    private Future<Reply> replay(Exchange exchange) {
        JsonNode id = new Form(exchange.body().objectOrEmpty())
                .allowing(List.of("id"))
                .json()
                .path("id");
        if (!id.isMissingNode() && !(id.isIntegralNumber() && id.canConvertToLong())) {
            throw ErrorCode.INVALID_REQUEST.because("\"id\" must be a dead letter's id; leave it out to replay all.");
        }
        return bus.call(
                        GroupsContract.REPLAY,
                        new GroupsContract.Replay(group(exchange), id.isMissingNode() ? null : id.longValue()))
                .map(Reply::ok);
    }

    private static GroupsContract.OfGroup group(Exchange exchange) {
        return new GroupsContract.OfGroup(exchange.caller(), exchange.path("id"));
    }
}
