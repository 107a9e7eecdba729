package dev.plinth.gateway.realtime;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static dev.plinth.gateway.http.Route.Audience.SIGNED_IN;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.NullRefused;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/** The realtime socket, and the routes that look after consumer groups. */
public final class RealtimeRoutes {
    private static final String GROUP = "/api/realtime/groups/:id";

    /** Released with one refusal for any id that is not a whole number. */
    private static final FormErrors REPLAY_ERRORS = new FormErrors() {
        @Override
        public PlinthException missing(String key, String expected, JsonNode given) {
            return invalid(key, expected, given);
        }

        @Override
        public PlinthException invalid(String key, String expected, JsonNode given) {
            return ErrorCode.INVALID_REQUEST.because("\"id\" must be a dead letter's id; leave it out to replay all.");
        }
    };

    private final Bus bus;
    private final Limits limits;
    private final SocketRegistry socketRegistry;

    record ReplayRequest(
            @Doc("Of one dead letter. Without it, all are replayed.") @NullRefused @Nullable
            Long id) {}

    public RealtimeRoutes(Bus bus, Limits limits, SocketRegistry socketRegistry) {
        this.bus = bus;
        this.limits = limits;
        this.socketRegistry = socketRegistry;
    }

    public void mount(Routes routes) {
        routes.get("/api/realtime", PUBLIC, "Open the realtime WebSocket")
                .onReplica(OnReplica.NO_REALTIME)
                .streaming()
                .handle(exchange ->
                        socketRegistry.upgrade(exchange, socket -> new RealtimeProtocol(bus, limits, socket).listen()));
        routes.get("/api/realtime/groups", SIGNED_IN, "List consumer groups with their lag")
                .onReplica(OnReplica.NO_REALTIME)
                .reply(200, GroupsContract.Groups.class, "Your own groups. An admin gets all.")
                .handle(exchange -> bus.call(GroupsContract.LIST, exchange.scope()));
        routes.delete(GROUP, SIGNED_IN, "End a consumer group")
                .onReplica(OnReplica.NO_REALTIME)
                .noContent()
                .handle(exchange -> bus.call(GroupsContract.DELETE, group(exchange)));
        routes.get(GROUP + "/dead-letters", ADMINS, "List the events that a group gave up on")
                .onReplica(OnReplica.NO_REALTIME)
                .parameters(PAGE, PER_PAGE)
                .reply(200, GroupsContract.DeadLetters.class, "A page of dead letters.")
                .handle(this::deadLetters);
        routes.post(GROUP + "/dead-letters/replay", ADMINS, "Deliver dead letters again")
                .onReplica(OnReplica.NO_REALTIME)
                .body(RequestBody.of(ReplayRequest.class, REPLAY_ERRORS).orEmpty())
                .reply(200, GroupsContract.Replayed.class, "How many will be delivered again.")
                .handle((exchange, body) ->
                        bus.call(GroupsContract.REPLAY, new GroupsContract.Replay(group(exchange), body.id())));
    }

    private Future<GroupsContract.DeadLetters> deadLetters(Exchange exchange) {
        Paging paging = Paging.read(exchange.parameters());
        return bus.call(
                GroupsContract.DEAD_LETTERS,
                new GroupsContract.LetterPage(group(exchange), paging.offset(), paging.perPage()));
    }

    private static GroupsContract.OfGroup group(Exchange exchange) {
        return new GroupsContract.OfGroup(exchange.caller(), exchange.path("id"));
    }
}
