package dev.plinth.core.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;

/** What every node of a cluster knows, and no stranger does. */
public final class ClusterSecret {
    private static final int FEWEST_BYTES = 32;

    private final byte[] secret;

    public ClusterSecret(Settings settings) {
        this.secret = settings.text("JWT_SECRET", "").getBytes(UTF_8);
        if (secret.length < FEWEST_BYTES) {
            throw new StartupException("JWT_SECRET must be set in a cluster, to the same " + FEWEST_BYTES
                    + " or more bytes on every node.");
        }
    }

    /** 32 bytes that tell nothing of the secret, or of what is derived for another purpose. */
    public byte[] derive(String purpose) {
        // No token holds a line break, so none is ever signed with these bytes.
        return Digests.hmac(secret, "plinth cluster\n" + purpose);
    }
}
