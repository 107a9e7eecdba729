package dev.plinth.functions.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.settings.Settings;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only classifies: no address here is looked up or connected to. */
class OutboundGuardTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "10.1.2.3",
                "100.64.0.1",
                "127.255.0.1",
                "169.254.169.254",
                "172.31.255.255",
                "192.168.0.1",
                "198.18.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "::",
                "::1",
                "::ffff:10.0.0.1",
                "::10.0.0.1",
                "64:ff9b::7f00:1",
                "2002:7f00:1::",
                "2001::1",
                "fd00::1",
                "fe80::1",
                "ff02::1"
            })
    void whatIsNotPublicIsRefused(String address) {
        assertThat(permits("", "example.com", address)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"11.0.0.0", "100.128.0.0", "172.15.255.255", "172.32.0.0", "2600::1", "64:ff9b::b00:1"})
    void whatIsPublicIsPermitted(String address) {
        assertThat(permits("", "example.com", address)).isTrue();
    }

    @Test
    void theListOpensOnlyWhatItNames() {
        String list = "10.1.0.0/16, Mail.Internal, fd00::/64, 192.168.0.7";
        assertThat(List.of("10.1.255.1", "fd00::9", "192.168.0.7")).allMatch(address -> permits(list, "any", address));
        assertThat(List.of("10.2.0.1", "fd00:1::9", "192.168.0.8")).noneMatch(address -> permits(list, "any", address));
        assertThat(permits(list, "mail.internal", "10.9.9.9")).isTrue();
        assertThat(permits(list, "mail.internal.example.com", "10.9.9.9")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.0/33", "http://host", "host:80", "10.0.0", "*"})
    void aMalformedEntryStopsTheStart(String entry) {
        assertThatThrownBy(() -> permits(entry, "any", "::1")).hasMessageContaining("OUTBOUND_ALLOW");
    }

    private static boolean permits(String list, String host, String address) {
        return new OutboundGuard(new Settings(Map.of("OUTBOUND_ALLOW", list)))
                .permits(host, InetAddress.ofLiteral(address));
    }
}
