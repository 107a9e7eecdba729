package dev.plinth.launcher.server;

import dev.plinth.auth.AuthService;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Node;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.health.Readiness;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.functions.Jobs;
import dev.plinth.functions.Scripts;
import dev.plinth.gateway.Gateway;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.monitoring.Monitoring;
import dev.plinth.launcher.postgres.EmbeddedPostgres;
import dev.plinth.launcher.redis.EmbeddedRedis;
import dev.plinth.query.QueryEngine;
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
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Plinth process: it starts its parts in order, and stops them in reverse. */
public final class Server implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Server.class);
    private static final Duration PEER_POLL = Duration.ofMillis(200);

    private final Set<Service> services;
    private final Optional<Replica> replica;
    private final int eventLoops;
    private final Duration shutdownDelay;
    private final boolean embedsDatabase;
    private final boolean embedsRedis;
    private final Teardown teardown = new Teardown();
    private final ManagementPort management = new ManagementPort();
    private final CountDownLatch stopRequested = new CountDownLatch(1);
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile Settings settings;
    private volatile @Nullable URI url;

    public Server(Settings settings) {
        this.settings = settings;
        this.services = Service.chosen(settings);
        this.replica = Replica.from(settings);
        // The other half of the cores is for the database, which most often shares the machine.
        int halfTheCores = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
        this.eventLoops = settings.integer("EVENT_LOOPS", halfTheCores, 1, 1_024);
        this.shutdownDelay = settings.duration("SHUTDOWN_DELAY", Duration.ZERO);
        this.embedsDatabase = needsDatabase() && settings.text("DATABASE_URL").isEmpty();
        this.embedsRedis = replica.isEmpty()
                && services.stream().anyMatch(Service::needsRedis)
                && settings.text("REDIS_URL").isEmpty();
    }

    /**
     * Blocks until the server is ready. If it fails, what had started is stopped again.
     *
     * @return false when it was closed meanwhile
     */
    public synchronized boolean start() {
        boolean ready = false;
        try {
            Optional<ClusterSettings> cluster = checkSettings();
            openManagementPort();
            startEmbeddedServers();
            Attachment attachment = attach(cluster);
            Bus bus = attachment.bus();
            management.get("/ready", () -> readiness(bus));
            management.get(
                    "/metrics",
                    () -> new ManagementPort.Page(
                            200,
                            Telemetry.CONTENT_TYPE,
                            Telemetry.of(bus.vertx()).scrape()));
            teardown.add(Monitoring.start(bus, settings));
            deployServices(bus);
            teardown.addAsync(attachment::drained);
            deploy(bus, Service.GATEWAY, () -> Gateway.deploy(bus, settings, eventLoops))
                    .ifPresent(gateway -> url = urlOf(gateway.address()));
            teardown.<AutoCloseable>add(() -> announceStop(bus));
            bus.nodes().enter(Node.Phase.READY);
            ready = true;
        } catch (CancellationException closedMeanwhile) {
            log.info("Stopped before it was ready");
        } catch (PlinthException refusal) {
            throw new StartupException("Cannot start: " + refusal.getMessage(), refusal);
        } finally {
            if (!ready) {
                close();
            }
        }
        return ready;
    }

    /** Empty when this process runs no gateway. */
    public Optional<URI> url() {
        return Optional.ofNullable(url);
    }

    public void awaitStop() throws InterruptedException {
        stopped.await();
    }

    /** Requests under way are answered first. A start under way ends after its present step. */
    @Override
    public void close() {
        stopRequested.countDown();
        synchronized (this) {
            teardown.run();
            stopped.countDown();
        }
    }

    private Optional<ClusterSettings> checkSettings() {
        Limits.from(settings);
        StoreSettings.from(settings);
        if (replica.isPresent() && embedsDatabase) {
            throw new StartupException("A replica needs DATABASE_URL, at a replica of the master's database.");
        }
        if (services.contains(Service.GATEWAY)) {
            Gateway.Address address = Gateway.Address.from(settings);
            Ports.requireFree("SERVER_HOST", address.host(), "SERVER_PORT", address.port());
        }
        Optional<ClusterSettings> cluster = ClusterSettings.from(settings);
        cluster.ifPresent(member -> {
            Ports.requireFree("CLUSTER_HOST", member.host(), "CLUSTER_PORT", member.port());
            Ports.requireFree("CLUSTER_HOST", member.host(), "CLUSTER_BUS_PORT", member.busPort());
        });
        if (cluster.isEmpty() && !services.containsAll(Service.ESSENTIAL)) {
            throw new StartupException(
                    "SERVICES leaves out schema, query or auth, so CLUSTER_MEMBERS or CLUSTER_DNS must say where they run.");
        }
        return cluster;
    }

    private void openManagementPort() {
        management.get("/health", () -> ManagementPort.Page.json(200, Map.of("status", "ok")));
        management.get("/ready", () -> {
            throw Readiness.starting();
        });
        teardown.add(management).open(settings);
    }

    private static ManagementPort.Page readiness(Bus bus) {
        Readiness.check(bus).await();
        return ManagementPort.Page.json(200, Map.of("status", "ready"));
    }

    private void startEmbeddedServers() {
        if (services.stream().noneMatch(Service::needsDataFolder)) {
            return;
        }
        DataFolder folder = teardown.add(DataFolder.claim(settings.dataDirectory()));
        if (embedsDatabase) {
            EmbeddedPostgres postgres = teardown.add(EmbeddedPostgres.start(folder.path(), settings));
            settings = settings.with("DATABASE_URL", postgres.url());
        }
        if (embedsRedis) {
            settings = settings.with(
                    "REDIS_URL",
                    teardown.add(EmbeddedRedis.start(folder.path())).url());
        }
    }

    private Attachment attach(Optional<ClusterSettings> cluster) {
        VertxOptions options = new VertxOptions()
                .setEventLoopPoolSize(eventLoops)
                .setPreferNativeTransport(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false));
        Attachment attachment = Attachment.open(settings, cluster, options, teardown);
        if (embedsDatabase) {
            attachment.requireSoleUser("DATABASE_URL", Service::needsDatabase);
        }
        if (embedsRedis) {
            attachment.requireSoleUser("REDIS_URL", Service::needsRedis);
        }
        return attachment;
    }

    /** Each service needs those before it. The gateway comes after all, so that no request meets a half-started server. */
    private void deployServices(Bus bus) {
        Optional<Store> store = needsDatabase() ? Optional.of(openStore(bus.vertx())) : Optional.empty();
        Optional<SchemaService> schema =
                deploy(bus, Service.SCHEMA, () -> SchemaService.deploy(bus, settings, store.orElseThrow()));
        deploy(
                bus,
                Service.QUERY,
                () -> QueryEngine.deploy(bus, settings, store.orElseThrow().records(), eventLoops));
        if (schema.isPresent() || services.contains(Service.AUTH)) {
            awaitPeer(bus, Service.QUERY, RecordsContract.READY);
        }
        Optional<AuthService> auth = deploy(bus, Service.AUTH, () -> AuthService.deploy(bus, settings));
        if (schema.isPresent() && replica.isEmpty()) {
            awaitPeer(bus, Service.AUTH, IdentityContract.READY);
            schema.get().seed().await();
        }
        auth.ifPresent(service -> service.ensureAdmin().await());
        deploy(bus, Service.REALTIME, () -> RealtimeService.deploy(bus, settings));
        deploy(bus, Service.STORAGE, () -> StorageService.deploy(bus, settings));
        deploy(
                bus,
                Service.FUNCTIONS,
                () -> Scripts.deploy(bus, settings)
                        .compose(scripts -> replica.isPresent()
                                ? Future.succeededFuture()
                                : Jobs.deploy(bus, settings, scripts).mapEmpty()));
        deploy(bus, Service.VECTOR, () -> VectorService.deploy(bus, settings))
                .ifPresent(vectors -> teardown.<AutoCloseable>add(vectors::handOver));
    }

    /** The delay is for a load balancer to notice that {@code /ready} fails, while requests are still answered. */
    private void announceStop(Bus bus) throws InterruptedException {
        bus.nodes().enter(Node.Phase.DRAINING);
        Thread.sleep(shutdownDelay);
    }

    private Store openStore(Vertx vertx) {
        Store store = Stores.open(vertx, StoreSettings.from(settings));
        teardown.addAsync(store::close);
        return replica.isPresent() ? new ReadOnlyStore(store, replica.get()) : store;
    }

    /** Deploys a service if it is this process's, and notes its verticles for the teardown. */
    private <T> Optional<T> deploy(Bus bus, Service service, Supplier<Future<T>> deployment) {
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
    private void awaitPeer(Bus bus, Service service, Endpoint<Nothing, Nothing> probe) {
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

    /** The points at which a start gives way to {@link #close}. */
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

    private boolean needsDatabase() {
        return services.stream().anyMatch(Service::needsDatabase);
    }

    private static URI urlOf(Gateway.Address address) {
        String host = address.host();
        return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + address.port());
    }
}
