package dev.plinth.launcher.cluster;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_BUS_PORT;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_DNS;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_HOST;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_MEMBERS;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_PORT;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_PUBLIC_HOST;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_TIMEOUT;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where this node listens for the others, and how it finds them.
 *
 * @param members empty when {@code dnsName} is given
 * @param publicHost the address under which the others reach {@code host}
 * @param busPort 0 for any that is free
 * @param timeout how long a node may be silent before it counts as lost
 */
public record ClusterSettings(
        List<String> members,
        Optional<String> dnsName,
        String host,
        int port,
        String publicHost,
        int busPort,
        Duration timeout,
        ClusterSecret secret,
        Optional<BusTls> tlsFiles) {
    private static final Pattern MEMBER = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:]+]):(\\d{1,5})");
    private static final int HIGHEST_PORT = 65_535;

    /** Empty when the process runs alone. */
    public static Optional<ClusterSettings> from(Settings settings) {
        List<String> members = members(settings);
        Optional<String> dnsName = settings.get(CLUSTER_DNS);
        if (members.isEmpty() && dnsName.isEmpty()) {
            return Optional.empty();
        }
        if (!members.isEmpty() && dnsName.isPresent()) {
            throw new StartupException("Set CLUSTER_MEMBERS or CLUSTER_DNS, not both.");
        }
        String host = settings.get(CLUSTER_HOST);
        return Optional.of(new ClusterSettings(
                members,
                dnsName,
                host,
                settings.get(CLUSTER_PORT),
                publicHost(settings),
                settings.get(CLUSTER_BUS_PORT),
                settings.get(CLUSTER_TIMEOUT),
                new ClusterSecret(settings),
                BusTls.fromFiles(settings)));
    }

    /** Without the operator's own files, a new certificate from the cluster's authority. */
    public BusTls tls() {
        return tlsFiles.orElseGet(() -> CertificateAuthority.issue(secret, "node", CertificateAuthority.NEVER));
    }

    public String publicAddress() {
        return (publicHost.contains(":") ? "[" + publicHost + "]" : publicHost) + ":" + port;
    }

    private static List<String> members(Settings settings) {
        List<String> members = settings.get(CLUSTER_MEMBERS);
        for (String text : members) {
            Matcher member = MEMBER.matcher(text);
            if (!member.matches() || Integer.parseInt(member.group(1)) > HIGHEST_PORT) {
                throw settings.invalid(CLUSTER_MEMBERS, "a list such as 127.0.0.1:5701,127.0.0.1:5702");
            }
        }
        return members;
    }

    private static String publicHost(Settings settings) {
        String publicHost = settings.get(CLUSTER_PUBLIC_HOST);
        if (Set.of("0.0.0.0", "::").contains(publicHost)) {
            throw new StartupException(
                    "CLUSTER_PUBLIC_HOST must be the address at which other members reach this one.");
        }
        return publicHost;
    }
}
