package dev.plinth.launcher.cluster;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.MergePolicyConfig;
import com.hazelcast.config.MultiMapConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.spi.merge.DiscardMergePolicy;
import dev.plinth.core.error.StartupException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Map;

/**
 * A Hazelcast that keeps the members and the registry of addresses. Its free edition can neither authenticate nor
 * encrypt, so it holds no other data, takes no clients, and talks only to the addresses that the operator gave.
 */
public final class HazelcastSetup {
    private static final Map<String, String> PROPERTIES = Map.of(
            "hazelcast.phone.home.enabled", "false",
            "hazelcast.socket.bind.any", "false",
            // The details of a log line include the cluster's name.
            "hazelcast.logging.details.enabled", "false",
            // One member holds the whole registry, so a lookup waits only when that very member hangs.
            "hazelcast.partition.count", "1",
            // The registry takes no write while it is being copied. Hazelcast drops a message whose connection is not
            // ready within 1.5 s, and by default would wait five minutes for its answer.
            "hazelcast.partition.migration.timeout", "2",
            "hazelcast.io.thread.count", "1",
            "hazelcast.event.thread.count", "1",
            // Members that started at the same moment, or were cut apart, find each other soon.
            "hazelcast.merge.first.run.delay.seconds", "2",
            "hazelcast.merge.next.run.delay.seconds", "2");

    /** The most that Hazelcast allows, so that each side of a split is likely to keep a copy. */
    private static final int COPIES = 6;

    private HazelcastSetup() {}

    public static Config of(ClusterSettings cluster) {
        Config config = new Config().setClusterName(cluster.secret().clusterName());
        PROPERTIES.forEach(config::setProperty);
        config.setProperty("hazelcast.local.localAddress", resolve(cluster.host()));
        config.setProperty("hazelcast.heartbeat.interval.seconds", "1");
        config.setProperty(
                "hazelcast.max.no.heartbeat.seconds",
                Long.toString(cluster.timeout().toSeconds()));
        // A lookup that is lost during a merge holds up all others until twice this has passed, by default two minutes.
        config.setProperty(
                "hazelcast.operation.call.timeout.millis",
                Long.toString(cluster.timeout().dividedBy(2).plusSeconds(1).toMillis()));
        // This is also the time in which the name is looked up, so with none it never would be.
        config.setProperty(
                "hazelcast.wait.seconds.before.join", cluster.dnsName().isPresent() ? "1" : "0");
        config.getMetricsConfig().setEnabled(false);
        config.getSerializationConfig().setJavaSerializationFilterConfig(onlyItsOwnClasses());
        keepRegistry(config);
        listen(config.getAdvancedNetworkConfig(), cluster);
        return config;
    }

    /**
     * No write waits for a copy, whose member may hang. A merging side's entries are discarded, since its members
     * register again, and only a new entry tells the others.
     */
    private static void keepRegistry(Config config) {
        MergePolicyConfig discard = new MergePolicyConfig().setPolicy(DiscardMergePolicy.class.getName());
        config.getMultiMapConfig("__vertx.subs")
                .setValueCollectionType(MultiMapConfig.ValueCollectionType.SET)
                .setBackupCount(0)
                .setAsyncBackupCount(COPIES)
                .setMergePolicyConfig(discard);
        config.getMapConfig("__vertx.nodeInfo")
                .setBackupCount(0)
                .setAsyncBackupCount(COPIES)
                .setReadBackupData(true)
                .setMergePolicyConfig(discard);
    }

    /** The advanced form opens only the endpoints that are named: here the members', and none for clients or REST. */
    private static void listen(AdvancedNetworkConfig network, ClusterSettings cluster) {
        network.setEnabled(true)
                .setMemberEndpointConfig(new ServerSocketEndpointConfig()
                        .setPort(cluster.port())
                        .setPortAutoIncrement(false)
                        .setPublicAddress(cluster.publicAddress()));
        JoinConfig join = network.getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        // In this mode the Kubernetes discovery only resolves the name, so it works anywhere and needs no API access.
        cluster.dnsName()
                .ifPresentOrElse(
                        name -> join.getKubernetesConfig()
                                .setEnabled(true)
                                .setProperty("service-dns", name)
                                .setProperty("service-port", Integer.toString(cluster.port())),
                        () -> join.getTcpIpConfig().setEnabled(true).setMembers(cluster.members()));
    }

    /** Members use Java serialisation only to pass exceptions to each other. */
    private static JavaSerializationFilterConfig onlyItsOwnClasses() {
        JavaSerializationFilterConfig filter = new JavaSerializationFilterConfig().setDefaultsDisabled(true);
        filter.getWhitelist()
                .addPrefixes("com.hazelcast.")
                .addPackages("java.lang")
                .addClasses(
                        "[Ljava.lang.StackTraceElement;",
                        "java.io.IOException",
                        "java.util.ArrayList",
                        "java.util.Collections$EmptyList",
                        "java.util.concurrent.ExecutionException",
                        "java.util.concurrent.RejectedExecutionException",
                        "java.util.concurrent.TimeoutException");
        return filter;
    }

    private static String resolve(String host) {
        try {
            return InetAddress.getByName(host).getHostAddress();
        } catch (UnknownHostException unknown) {
            throw new StartupException("CLUSTER_HOST names no known host: " + host, unknown);
        }
    }
}
