package dev.plinth.servicekit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.query.QueryEngine;
import dev.plinth.schema.SchemaService;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.testkit.ManualClock;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.TestBus;
import dev.plinth.testkit.database.TestRedis;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * What a service needs beneath it: the schema service and the query engine, on a new database of
 * {@link TestStore#current()}. A test deploys its own service on {@link #bus()}, calls it through its contracts, and
 * moves {@link #clock()} where it would otherwise wait. There is no gateway, and no other service.
 */
public final class TestBackend implements AutoCloseable {
    private final ManualClock clock = new ManualClock(Clock.systemUTC().instant());
    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Bus bus = TestBus.on(vertx, clock, "schema", "query");
    private final Settings settings;
    private final Store store;
    private final Set<String> ownVerticles;

    /** @param snapshot the tables, as {@code snapshot.json} has them */
    public TestBackend(String snapshot, Map<String, String> given) {
        Map<String, String> all = new HashMap<>(Map.of(
                "DATABASE_URL", TestStore.current().newDatabase(),
                "REDIS_URL", TestRedis.url(),
                "DATA_DIR", Scratch.folder().toString()));
        all.putAll(given);
        settings = new Settings(all);
        Scratch.write(settings.dataDirectory().resolve("snapshot.json"), snapshot);
        store = Stores.open(vertx, clock, StoreSettings.from(settings));
        SchemaService.deploy(bus, settings, store).await();
        QueryEngine.deploy(bus, settings, store.records(), 1).await();
        ownVerticles = Set.copyOf(vertx.deploymentIDs());
    }

    /** A signed-in caller, as the gateway would name one. It has no row in the accounts table. */
    public static Caller.Account account(boolean admin) {
        String id = UUID.randomUUID().toString();
        return new Caller.Account(id, admin, Json.object().put("id", id), "", false);
    }

    public Bus bus() {
        return bus;
    }

    public Settings settings() {
        return settings;
    }

    /** It starts at the present, since the database server stamps some rows by its own clock. */
    public ManualClock clock() {
        return clock;
    }

    public <Q, R> R call(Endpoint<Q, R> endpoint, Q request) {
        return bus.call(endpoint, request).await();
    }

    /** Writes past the rules, with events. */
    public void write(Write... writes) {
        call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, writes));
    }

    public void create(String table, Map<String, ?> values) {
        write(new Write.Create(table, (ObjectNode) Json.tree(values), Selection.NOTHING));
    }

    /** The service under test stops first, since it may write as it stops. */
    @Override
    public void close() {
        undeploy(false);
        undeploy(true);
        store.close().await();
        vertx.close().await();
    }

    private void undeploy(boolean own) {
        Future.join(vertx.deploymentIDs().stream()
                        .filter(id -> ownVerticles.contains(id) == own)
                        .map(vertx::undeploy)
                        .toList())
                .otherwiseEmpty()
                .await();
    }
}
