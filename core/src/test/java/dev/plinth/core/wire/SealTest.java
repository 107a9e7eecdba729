package dev.plinth.core.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.settings.Settings;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SealTest {
    private static final ClusterSecret SECRET = secret("a secret that the nodes share, of 32 bytes or more");

    private final Seal a = new Seal(SECRET, "a");
    private final Seal b = new Seal(SECRET, "b");

    @Property(tries = 200, seed = "1")
    void aMessageOpensWholeAndOnceButNotWithAnyBitChangedOrAnyEndMissing(@ForAll byte[] content, @ForAll int place) {
        Buffer sealed = a.seal("b", Buffer.buffer(content));
        int at = Math.floorMod(place, sealed.length());

        assertThat(b.open(sealed.copy().setByte(at, (byte) (sealed.getByte(at) ^ (1 << (place & 7))))))
                .isEmpty();
        assertThat(b.open(sealed.getBuffer(0, at))).isEmpty();
        assertThat(b.open(sealed)).contains(new Seal.Opened("a", Buffer.buffer(content)));
        assertThat(b.open(sealed)).isEmpty();
    }

    @Test
    void onlyItsRecipientOpensAMessageAndOnlyUnderTheSameSecret() {
        Buffer sealed = a.seal("b", Buffer.buffer("x"));

        assertThat(a.open(sealed)).isEmpty();
        assertThat(new Seal(SECRET, "c").open(sealed)).isEmpty();
        assertThat(new Seal(secret("another secret, which also has 32 bytes or more"), "b").open(sealed))
                .isEmpty();
        assertThat(b.open(sealed)).isPresent();
    }

    private static ClusterSecret secret(String text) {
        return new ClusterSecret(new Settings(Map.of("JWT_SECRET", text)));
    }
}
