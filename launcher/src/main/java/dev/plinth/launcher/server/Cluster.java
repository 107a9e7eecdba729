package dev.plinth.launcher.server;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.spi.cluster.hazelcast.ConfigUtil;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * This process's place in a cluster. Hazelcast keeps the list of members and of who serves which address; messages
 * go straight from bus to bus. It talks to the listed members and to nobody else.
 *
 * @param publicHost the address under which the other members reach {@code host}
 * @param busPort 0 for any that is free
 */
record Cluster(List<String> members, String host, int port, String publicHost, int busPort) {
    private static final Pattern MEMBER = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:]+]):(\\d{1,5})");
    private static final int HIGHEST_PORT = 65_535;

    private static final Map<String, String> HAZELCAST_PROPERTIES = Map.of(
            "hazelcast.phone.home.enabled", "false",
            // It holds only a few addresses, and each partition is moved whenever a member comes or goes.
            "hazelcast.partition.count", "31",
            "hazelcast.socket.bind.any", "false",
            // The server leaves the cluster itself, once its requests have drained.
            "hazelcast.shutdownhook.enabled", "false",
            "hazelcast.wait.seconds.before.join", "0",
            "hazelcast.max.no.heartbeat.seconds", "20",
            // Members that started at the same moment, or were cut apart, find each other soon.
            "hazelcast.merge.first.run.delay.seconds", "5",
            "hazelcast.merge.next.run.delay.seconds", "5");

    /** Empty when the process runs alone. */
    static Optional<Cluster> from(Settings settings) {
        List<String> members = settings.list("CLUSTER_MEMBERS", "");
        if (members.isEmpty()) {
            return Optional.empty();
        }
        if (!members.stream().allMatch(Cluster::isMember)) {
            throw settings.invalid("CLUSTER_MEMBERS", "a list such as 127.0.0.1:5701,127.0.0.1:5702");
        }
        String host = settings.text("CLUSTER_HOST", "127.0.0.1").strip();
        Cluster cluster = new Cluster(
                members,
                host,
                settings.integer("CLUSTER_PORT", 5701, 1, HIGHEST_PORT),
                settings.text("CLUSTER_PUBLIC_HOST", host).strip(),
                settings.integer("CLUSTER_BUS_PORT", 0, 0, HIGHEST_PORT));
        Ports.requireFree("CLUSTER_HOST", host, "CLUSTER_PORT", cluster.port);
        Ports.requireFree("CLUSTER_HOST", host, "CLUSTER_BUS_PORT", cluster.busPort);
        if (Set.of("0.0.0.0", "::").contains(cluster.publicHost)) {
            throw new StartupException(
                    "CLUSTER_PUBLIC_HOST must be the address at which other members reach this one.");
        }
        return Optional.of(cluster);
    }

    /** Blocks until this process is a member. */
    Vertx join(VertxOptions options) {
        // Hazelcast logs before it reads its configuration.
        System.setProperty("hazelcast.logging.type", "slf4j");
        options.getEventBusOptions().setHost(host).setPort(busPort).setClusterPublicHost(publicHost);
        return Vertx.builder()
                .with(options)
                .withClusterManager(new HazelcastClusterManager(hazelcast()))
                .buildClustered()
                .await();
    }

    Config hazelcast() {
        Config config = ConfigUtil.loadConfig().setClusterName("plinth");
        HAZELCAST_PROPERTIES.forEach(config::setProperty);
        config.setProperty("hazelcast.local.localAddress", boundAddress());
        NetworkConfig network = config.getNetworkConfig()
                .setPort(port)
                .setPortAutoIncrement(false)
                .setPublicAddress((publicHost.contains(":") ? "[" + publicHost + "]" : publicHost) + ":" + port);
        JoinConfig join = network.getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(true).setMembers(members);
        return config;
    }

    private String boundAddress() {
        try {
            return InetAddress.getByName(host).getHostAddress();
        } catch (UnknownHostException unknown) {
            throw new StartupException("CLUSTER_HOST names no known host: " + host, unknown);
        }
    }

    private static boolean isMember(String text) {
        Matcher member = MEMBER.matcher(text);
        return member.matches() && Integer.parseInt(member.group(1)) <= HIGHEST_PORT;
    }
}
