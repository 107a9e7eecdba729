package dev.plinth.bench.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.cluster.ClusteredVertx;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.spi.cluster.hazelcast.ConfigUtil;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A process that only registers addresses. For each line of input, which names members by number, it looks up all of
 * theirs, and prints how many were missing and how many milliseconds that took.
 */
public final class RegistryMember {
    static final int ADDRESSES = 200;
    static final int TIMEOUT_SECONDS = 10;

    private RegistryMember() {}

    /** The arguments are {@code plinth} or {@code defaults}, its number, its port, and the first member's port. */
    public static void main(String[] arguments) throws IOException {
        String first = "127.0.0.1:" + arguments[3];
        ClusteredVertx member = arguments[0].equals("plinth")
                ? withPlinthsSettings(arguments[2], first)
                : withDefaults(Integer.parseInt(arguments[2]), first);
        for (int index = 0; index < ADDRESSES; index++) {
            member.vertx()
                    .eventBus()
                    .consumer(arguments[1] + "." + index, _ -> {})
                    .completion()
                    .await();
        }
        System.out.println("ready");
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            long began = System.nanoTime();
            long missing = missing(member.manager(), List.of(line.split(" ", -1)));
            System.out.println(missing + " " + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began));
        }
    }

    private static long missing(HazelcastClusterManager registry, List<String> members) {
        List<Future<List<RegistrationInfo>>> lookups = new ArrayList<>();
        for (String member : members) {
            for (int index = 0; index < ADDRESSES; index++) {
                Promise<List<RegistrationInfo>> found = Promise.promise();
                registry.getRegistrations(member + "." + index, found);
                lookups.add(found.future());
            }
        }
        return lookups.stream()
                .filter(lookup -> lookup.otherwise(List.of()).await().isEmpty())
                .count();
    }

    private static ClusteredVertx withPlinthsSettings(String port, String first) {
        Settings settings = new Settings(Map.of(
                "CLUSTER_MEMBERS",
                first,
                "CLUSTER_PORT",
                port,
                "CLUSTER_TIMEOUT",
                TIMEOUT_SECONDS + "s",
                "JWT_SECRET",
                "a secret for benchmarks, of 32 bytes or more"));
        return ClusteredVertx.start(
                Vertx.builder(),
                new VertxOptions(),
                ClusterSettings.from(settings).orElseThrow());
    }

    /** vertx-hazelcast's own configuration, but on loopback, and as quick as Plinth's to give up and to merge. */
    private static ClusteredVertx withDefaults(int port, String first) {
        Config config = ConfigUtil.loadConfig()
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.local.localAddress", "127.0.0.1")
                .setProperty("hazelcast.heartbeat.interval.seconds", "1")
                .setProperty("hazelcast.max.no.heartbeat.seconds", Integer.toString(TIMEOUT_SECONDS))
                .setProperty("hazelcast.merge.first.run.delay.seconds", "2")
                .setProperty("hazelcast.merge.next.run.delay.seconds", "2");
        JoinConfig join = config.getNetworkConfig()
                .setPort(port)
                .setPortAutoIncrement(false)
                .getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(true).addMember(first);
        VertxOptions options = new VertxOptions();
        options.getEventBusOptions().setHost("127.0.0.1");
        HazelcastClusterManager manager = new HazelcastClusterManager(config);
        return new ClusteredVertx(
                Vertx.builder()
                        .with(options)
                        .withClusterManager(manager)
                        .buildClustered()
                        .await(),
                manager);
    }
}
