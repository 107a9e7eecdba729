package dev.plinth.launcher.server;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_BUS_PORT;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_HOST;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_PORT;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_URL;
import static dev.plinth.core.settings.SettingRegistry.EVENT_LOOPS;
import static dev.plinth.core.settings.SettingRegistry.LOOP_STALL_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.REDIS_URL;
import static dev.plinth.core.settings.SettingRegistry.SERVER_HOST;
import static dev.plinth.core.settings.SettingRegistry.SERVER_PORT;
import static dev.plinth.core.settings.SettingRegistry.SHUTDOWN_DELAY;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.health.Readiness;
import dev.plinth.core.redis.RedisCheck;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Watchdog;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.gateway.Gateway;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.monitoring.DiskWatch;
import dev.plinth.launcher.monitoring.Monitoring;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Plinth process: it starts its parts in order, and stops them in reverse. */
public final class Server implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(Server.class);

    private final Set<Service> services;
    private final Optional<Replica> replica;
    private final int eventLoops;
    private final Duration shutdownDelay;
    private final Duration stallTimeout;
    private final boolean embedsDatabase;
    private final boolean embedsRedis;
    private final Teardown teardown = new Teardown();
    private final ManagementPort management = new ManagementPort();
    private final CountDownLatch stopRequested = new CountDownLatch(1);
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile Settings settings;
    private volatile @Nullable URI url;
    private volatile @Nullable StartupException lateRefusal;

    public Server(Settings settings) {
        this.settings = settings;
        this.services = Service.chosen(settings);
        this.replica = Replica.from(settings);

        this.eventLoops = settings.get(EVENT_LOOPS);
        this.shutdownDelay = settings.get(SHUTDOWN_DELAY);
        this.stallTimeout = settings.get(LOOP_STALL_TIMEOUT);
        this.embedsDatabase = services.stream().anyMatch(Service::needsDatabase) && !settings.isSet(DATABASE_URL);
        this.embedsRedis =
                replica.isEmpty() && services.stream().anyMatch(Service::needsRedis) && !settings.isSet(REDIS_URL);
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
            BusMembership attachment = attach(cluster);
            Bus bus = attachment.bus();
            management.countIn(Telemetry.of(bus.vertx()).refusals());
            management.get("/ready", () -> readiness(bus));
            management.get(
                    "/metrics",
                    () -> new ManagementPort.Page(
                            200,
                            Telemetry.CONTENT_TYPE,
                            Telemetry.of(bus.vertx()).scrape()));
            teardown.add(Monitoring.start(bus, settings));
            if (services.stream().anyMatch(Service::needsDataFolder)) {
                teardown.add(DiskWatch.start(bus.vertx(), settings));
            }
            teardown.add(Watchdog.of(bus.vertx()).start(stallTimeout));
            if (replica.isEmpty() && services.stream().anyMatch(Service::needsRedis)) {
                teardown.add(RedisCheck.start(bus.vertx(), settings));
            }
            Deployer deployer = new Deployer(bus, settings, eventLoops, teardown, stopRequested, this::refuseLate);
            deployer.deployServices();
            teardown.addAsync(attachment::drained);
            url = deployer.deployGateway().orElse(null);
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

    /** Throws the reason, if the server stopped itself. */
    public void awaitStop() throws InterruptedException {
        stopped.await();
        StartupException refusal = lateRefusal;
        if (refusal != null) {
            throw refusal;
        }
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

    private void refuseLate(StartupException refusal) {
        lateRefusal = refusal;
        Thread.ofPlatform().name("plinth-stop").start(this::close);
    }

    private Optional<ClusterSettings> checkSettings() {
        Limits.from(settings);
        StoreSettings.from(settings);
        FieldCipher.from(settings);
        if (replica.isPresent() && embedsDatabase) {
            throw new StartupException("A replica needs DATABASE_URL, at a replica of the master's database.");
        }
        if (services.contains(Service.GATEWAY)) {
            Gateway.Address address = Gateway.Address.from(settings);
            Ports.requireFree(SERVER_HOST, address.host(), SERVER_PORT, address.port());
        }
        Optional<ClusterSettings> cluster = ClusterSettings.from(settings);
        cluster.ifPresent(member -> {
            Ports.requireFree(CLUSTER_HOST, member.host(), CLUSTER_PORT, member.port());
            Ports.requireFree(CLUSTER_HOST, member.host(), CLUSTER_BUS_PORT, member.busPort());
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
        return ManagementPort.Page.json(200, Readiness.check(bus).await());
    }

    private void startEmbeddedServers() {
        if (services.stream().noneMatch(Service::needsDataFolder)) {
            return;
        }
        DataFolder folder = teardown.add(DataFolder.claim(settings.dataDirectory()));
        if (embedsDatabase) {
            EmbeddedPostgres postgres = teardown.add(EmbeddedPostgres.start(folder.path(), settings));
            settings = settings.with(DATABASE_URL, postgres.url());
        }
        if (embedsRedis) {
            settings = settings.with(
                    REDIS_URL, teardown.add(EmbeddedRedis.start(folder.path())).url());
        }
    }

    private BusMembership attach(Optional<ClusterSettings> cluster) {
        VertxOptions options = new VertxOptions()
                .setEventLoopPoolSize(eventLoops)
                .setPreferNativeTransport(true)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false));
        BusMembership attachment =
                BusMembership.open(settings, cluster, Monitoring.vertxBuilder(settings), options, teardown);
        if (embedsDatabase) {
            attachment.requireSoleUser(DATABASE_URL, Service::needsDatabase);
        }
        if (embedsRedis) {
            attachment.requireSoleUser(REDIS_URL, Service::needsRedis);
        }
        return attachment;
    }

    /** The delay is for a load balancer to notice that {@code /ready} fails, while requests are still answered. */
    private void announceStop(Bus bus) throws InterruptedException {
        bus.nodes().enter(Node.Phase.DRAINING);
        Thread.sleep(shutdownDelay);
    }
}
