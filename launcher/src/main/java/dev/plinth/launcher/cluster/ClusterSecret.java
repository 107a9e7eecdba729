package dev.plinth.launcher.cluster;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_NAME;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_SECRET;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_SECRET_PREVIOUS;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET_PREVIOUS;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What every node of a cluster knows, and no stranger does. During a rotation a node knows two. */
public final class ClusterSecret {
    private static final Logger log = LoggerFactory.getLogger(ClusterSecret.class);
    private static final int FEWEST_BYTES = 32;

    private final String setting;
    private final List<byte[]> secrets;
    private final Optional<String> name;

    public ClusterSecret(Settings settings) {
        boolean hasOwn = settings.isSet(CLUSTER_SECRET);
        Setting<Optional<String>> current = hasOwn ? CLUSTER_SECRET : JWT_SECRET;
        Setting<Optional<String>> previous = hasOwn ? CLUSTER_SECRET_PREVIOUS : JWT_SECRET_PREVIOUS;
        this.setting = current.name();
        this.secrets = Stream.concat(Stream.of(settings.get(current).orElse("")), settings.get(previous).stream())
                .map(text -> text.getBytes(UTF_8))
                .toList();
        this.name = settings.get(CLUSTER_NAME);
        if (secrets.getFirst().length < FEWEST_BYTES) {
            throw new StartupException(setting + " must be set in a cluster, to the same " + FEWEST_BYTES
                    + " or more bytes on every node.");
        }
        if (secrets.getLast().length < FEWEST_BYTES) {
            throw new StartupException(
                    setting + "_PREVIOUS must have " + FEWEST_BYTES + " or more bytes in a cluster.");
        }
        if (!hasOwn && settings.isSet(CLUSTER_SECRET_PREVIOUS)) {
            throw new StartupException("CLUSTER_SECRET_PREVIOUS is set without CLUSTER_SECRET.");
        }
    }

    /**
     * What members must agree on in order to find each other. It can have only one value, so it follows the older
     * secret, and must be fixed by the operator to outlast that.
     */
    public String clusterName() {
        if (name.isEmpty() && secrets.size() > 1) {
            log.warn(
                    "{}_PREVIOUS is set without CLUSTER_NAME, so this node joins only those with the same previous secret, or with that alone.",
                    setting);
        }
        return name.orElseGet(() -> HexFormat.of().formatHex(derive("hazelcast").getLast()));
    }

    /** For each secret, the current one first: 32 bytes that tell nothing of it, or of what is derived for another purpose. */
    List<byte[]> derive(String purpose) {
        // No token holds a line break, so none is ever signed with these bytes.
        return secrets.stream()
                .map(secret -> Digests.hmac(secret, "plinth cluster\n" + purpose))
                .toList();
    }
}
