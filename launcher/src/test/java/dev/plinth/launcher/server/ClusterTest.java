package dev.plinth.launcher.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.harness.Scratch;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClusterTest {
    @Test
    void aProcessWithNoMembersIsAlone() {
        assertThat(Cluster.from(new Settings(Map.of("CLUSTER_PORT", "5701")))).isEmpty();
    }

    @Test
    void hazelcastStaysOnLoopbackAndTalksOnlyToTheListedMembers() {
        String port = Integer.toString(Scratch.freePort());
        Settings settings = new Settings(Map.of("CLUSTER_MEMBERS", "127.0.0.1:" + port, "CLUSTER_PORT", port));

        Config hazelcast = Cluster.from(settings).orElseThrow().hazelcast();

        JoinConfig join = hazelcast.getNetworkConfig().getJoin();
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
        assertThat(join.getTcpIpConfig().getMembers()).containsExactly("127.0.0.1:" + port);
        assertThat(hazelcast.getProperties())
                .containsEntry("hazelcast.phone.home.enabled", "false")
                .containsEntry("hazelcast.socket.bind.any", "false")
                .containsEntry("hazelcast.local.localAddress", "127.0.0.1");
    }
}
