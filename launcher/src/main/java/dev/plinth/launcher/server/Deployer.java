package dev.plinth.launcher.server;

import dev.plinth.auth.AuthService;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.FunctionsService;
import dev.plinth.gateway.Gateway;
import dev.plinth.query.QueryEngine;
import dev.plinth.query.keys.KeyCheck;
import dev.plinth.realtime.RealtimeService;
import dev.plinth.schema.SchemaService;
import dev.plinth.storage.StorageService;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.ReadOnlyStore;
import dev.plinth.store.open.Stores;
import dev.plinth.vector.VectorService;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deploys this process's services in order. A stop that is asked for meanwhile throws a {@link CancellationException}. */
final class Deployer {
    private static final Logger log = LoggerFactory.getLogger(Deployer.class);
    private static final Duration PEER_POLL = Duration.ofMillis(200);

    private final Bus bus;
    private final Settings settings;
    private final Set<Service> services;
    private final Optional<Replica> replica;
    private final int eventLoops;
    private final Teardown teardown;
    private final CountDownLatch stopRequested;
    private final Consumer<StartupException> lateRefusal;

    /** @param lateRefusal stops the process, for a reason that could not be known at its start */
    Deployer(
            Bus bus,
            Settings settings,
            int eventLoops,
            Teardown teardown,
            CountDownLatch stopRequested,
            Consumer<StartupException> lateRefusal) {
        this.bus = bus;
        this.settings = settings;
        this.services = Service.chosen(settings);
        this.replica = Replica.from(settings);
        this.eventLoops = eventLoops;
        this.teardown = teardown;
        this.stopRequested = stopRequested;
        this.lateRefusal = lateRefusal;
    }

    /** Each service needs those before it. */
    void deployServices() {
        Optional<Store> store =
                services.stream().anyMatch(Service::needsDatabase) ? Optional.of(openStore()) : Optional.empty();
        Optional<SchemaService> schema =
                deploy(Service.SCHEMA, () -> SchemaService.deploy(bus, settings, store.orElseThrow()));
        if (services.contains(Service.QUERY)) {
            checkKey(store.orElseThrow());
        }
        deploy(
                Service.QUERY,
                () -> QueryEngine.deploy(bus, settings, store.orElseThrow().records(), eventLoops));
        if (schema.isPresent() || services.contains(Service.AUTH)) {
            awaitPeer(Service.QUERY, RecordsContract.READY);
        }
        if (!services.contains(Service.QUERY) && services.stream().anyMatch(Service::needsEncryptionKey)) {
            checkKeyWithPeer();
        }
        Optional<AuthService> auth = deploy(Service.AUTH, () -> AuthService.deploy(bus, settings));
        if (schema.isPresent() && replica.isEmpty()) {
            awaitPeer(Service.AUTH, IdentityContract.READY);
            schema.get().seed().await();
        }
        auth.ifPresent(service -> service.ensureAdmin().await());
        deploy(Service.REALTIME, () -> RealtimeService.deploy(bus, settings));
        deploy(Service.STORAGE, () -> StorageService.deploy(bus, settings));
        deploy(Service.FUNCTIONS, () -> FunctionsService.deploy(bus, settings));
        deploy(Service.VECTOR, () -> VectorService.deploy(bus, settings))
                .ifPresent(vectors -> teardown.<AutoCloseable>add(vectors::handOver));
    }

    /** It comes after all others, so that no request meets a half-started server. Gives its address, if it runs here. */
    Optional<URI> deployGateway() {
        return deploy(Service.GATEWAY, () -> Gateway.deploy(bus, settings, eventLoops))
                .map(gateway -> urlOf(gateway.address()));
    }

    private Store openStore() {
        Store store = Stores.open(bus.vertx(), bus.clock(), StoreSettings.from(settings));
        teardown.addAsync(store::close);
        return replica.isPresent() ? new ReadOnlyStore(store, replica.get()) : store;
    }

    /** It comes before the query engine takes its first write. On a new database it waits for the system tables. */
    private void checkKey(Store store) {
        Catalog catalog = store.schema().load(Catalog.EMPTY);
        if (catalog.version() == 0) {
            log.info("Waiting for the schema service to set the database up");
        }
        while (catalog.version() == 0) {
            pause(PEER_POLL);
            catalog = store.schema().load(Catalog.EMPTY);
        }
        new KeyCheck(bus.clock(), settings).run(store.records(), catalog);
    }

    /** A process with no database may start before any that has one. It is then checked later, and stopped if it fails. */
    private void checkKeyWithPeer() {
        KeyCheck check = new KeyCheck(bus.clock(), settings);
        BooleanSupplier checked = () -> {
            Optional<SecretsContract.EncryptionKey> answer = bus.call(SecretsContract.ENCRYPTION_KEY, Nothing.NOTHING)
                    .map(Optional::of)
                    .otherwise(Optional.empty())
                    .await();
            answer.ifPresent(key -> check.require(key.inUse()));
            return answer.isPresent();
        };
        if (checked.getAsBoolean()) {
            return;
        }
        Worker later = new Worker(bus.vertx(), "key check");
        teardown.<AutoCloseable>add(later::stop);
        later.start(() -> {
            try {
                if (checked.getAsBoolean()) {
                    later.stop();
                }
            } catch (StartupException wrongKey) {
                later.stop();
                lateRefusal.accept(wrongKey);
            }
            return PEER_POLL;
        });
    }

    /** Deploys a service if it is this process's, and notes its verticles for the teardown. */
    private <T> Optional<T> deploy(Service service, Supplier<Future<T>> deployment) {
        if (!services.contains(service)) {
            return Optional.empty();
        }
        pause(Duration.ZERO);
        Vertx vertx = bus.vertx();
        Set<String> before = Set.copyOf(vertx.deploymentIDs());
        T deployed = deployment.get().await();
        for (String id : vertx.deploymentIDs()) {
            if (!before.contains(id)) {
                // A child verticle may have gone with its parent by then.
                teardown.addAsync(
                        () -> vertx.deploymentIDs().contains(id) ? vertx.undeploy(id) : Future.succeededFuture());
            }
        }
        return Optional.ofNullable(deployed);
    }

    /** Waits for a service that another process runs, since the members of a cluster start in any order. */
    private void awaitPeer(Service service, Endpoint<Nothing, Nothing> probe) {
        BooleanSupplier answers = () ->
                bus.call(probe, Nothing.NOTHING).map(true).otherwise(false).await();
        if (services.contains(service) || answers.getAsBoolean()) {
            return;
        }
        log.info("Waiting for the {} service to join the cluster", service.label());
        do {
            pause(PEER_POLL);
        } while (!answers.getAsBoolean());
    }

    /** The points at which a start gives way to a stop. */
    private void pause(Duration time) {
        try {
            if (!stopRequested.await(time.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        throw new CancellationException();
    }

    private static URI urlOf(Gateway.Address address) {
        String host = address.host();
        return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + address.port());
    }
}
