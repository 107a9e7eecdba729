package dev.plinth.query.publicbus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.bus.Nodes;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.extensions.PublicContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Serves the {@link PublicContract}. Records are reached as a script's are, so hooks run and events follow. */
public final class PublicBusVerticle extends VerticleBase {
    private final Bus bus;
    private final ChangePolls changes;
    private final List<Bus.Registration> registrations = new ArrayList<>();

    public PublicBusVerticle(Bus bus, FieldCipher cipher, Limits limits) {
        this.bus = bus;
        this.changes = new ChangePolls(bus, cipher, limits);
    }

    @Override
    public Future<?> start() {
        return Future.all(List.of(
                changes.start(),
                serve(PublicContract.CHANGES, body -> changes.next(new Form(body))),
                serveRecords(PublicContract.LIST, DataCall.Operation.LIST, "options"),
                serveRecords(PublicContract.GET, DataCall.Operation.GET, "id", "options"),
                serveRecords(PublicContract.CREATE, DataCall.Operation.CREATE, "values", "options"),
                serveRecords(PublicContract.UPDATE, DataCall.Operation.UPDATE, "id", "values", "options"),
                serveRecords(PublicContract.DELETE, DataCall.Operation.DELETE, "id"),
                bus.listen(Nodes.CHANGED, _ -> yieldWhenStopping())));
    }

    /** Vert.x gives a program's calls to each node in turn, so a stopping node takes itself off the list. */
    private void yieldWhenStopping() {
        if (bus.nodes().self().phase() == Node.Phase.DRAINING) {
            changes.stopWaiting();
            if (bus.nodes().running("query").stream().anyMatch(node -> node.phase() == Node.Phase.READY)) {
                registrations.forEach(Bus.Registration::cancel);
                registrations.clear();
            }
        }
    }

    private Future<?> serve(Endpoint<ObjectNode, JsonNode> endpoint, Function<ObjectNode, Future<JsonNode>> handler) {
        return bus.serve(endpoint, handler).onSuccess(registrations::add);
    }

    private Future<?> serveRecords(
            Endpoint<ObjectNode, JsonNode> endpoint, DataCall.Operation operation, String... moreKeys) {
        List<String> keys = Stream.concat(Stream.of("database", "table"), Stream.of(moreKeys))
                .toList();
        return serve(endpoint, body -> {
            Form form = new Form(body).allowing(keys);
            DataCall call = new DataCall(
                    scope(form),
                    0,
                    operation,
                    form.text("table"),
                    keys.contains("id") ? id(form) : "",
                    object(form, "values", keys.contains("values")),
                    object(form, "options", false));
            return bus.call(DataCall.ALONE, call).map(DataCall.Result::value);
        });
    }

    static Scope scope(Form form) {
        return new Scope(form.optionalText("database").orElse(Database.DEFAULT), Caller.namelessAdmin());
    }

    private static String id(Form form) {
        return form.value("id")
                .filter(JsonNode::isIntegralNumber)
                .map(JsonNode::asText)
                .orElseGet(() -> form.text("id"));
    }

    private static ObjectNode object(Form form, String key, boolean required) {
        return switch (form.value(key).orElse(null)) {
            case ObjectNode object -> object;
            case null -> {
                if (required) {
                    throw Form.mistake(key, "is required");
                }
                yield Json.object();
            }
            default -> throw Form.mistake(key, "must be an object");
        };
    }
}
