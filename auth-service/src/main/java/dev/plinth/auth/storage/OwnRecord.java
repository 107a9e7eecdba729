package dev.plinth.auth.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;

/** An account's own row, read and written as that account, so that the rules of its columns apply. */
public final class OwnRecord {
    private final Bus bus;

    public OwnRecord(Bus bus) {
        this.bus = bus;
    }

    /** It always has the email, and shows a readable role with its name, which the roles table might not allow. */
    public Future<JsonNode> read(Caller.Account caller, boolean bigNumbersAsText) {
        Rendering rendering = new Rendering(Rendering.Layout.NESTED, bigNumbersAsText);
        return bus.call(
                        RecordsContract.GET,
                        new GetRequest(scope(caller), SystemTables.USERS, caller.id(), Selection.DEFAULT, rendering))
                .map(rendered -> {
                    ObjectNode user = Json.read(rendered.json(), ObjectNode.class);
                    user.putIfAbsent(SystemTables.EMAIL, caller.profile().get(SystemTables.EMAIL));
                    if (user.get(SystemTables.ROLE) instanceof ObjectNode role) {
                        caller.role().ifPresent(name -> role.put("name", name));
                    }
                    return user;
                });
    }

    public Future<?> write(Caller.Account caller, ObjectNode values) {
        Write update = new Write.Update(SystemTables.USERS, caller.id(), values, null, Selection.NOTHING);
        return bus.call(RecordsContract.WRITE, WriteRequest.of(scope(caller), update));
    }

    private static Scope scope(Caller.Account caller) {
        return new Scope(Database.DEFAULT, caller.servingSelf());
    }
}
