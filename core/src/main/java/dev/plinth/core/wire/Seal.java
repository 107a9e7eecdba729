package dev.plinth.core.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts and authenticates what one node sends to another, with AES-GCM. Each direction between two nodes has its own
 * key, derived from the cluster's secret and both ids, and ids are new at every start. The nonce is a number that only
 * rises. So a message opens once, at the node that it was meant for. One thread at a time may use it. With two
 * secrets, a node is written to under the one that it last wrote under.
 *
 * <pre>format (1) | length of the sender's id (2) | sender's id | number (8) | ciphertext and tag</pre>
 */
public final class Seal {
    private static final byte FORMAT = 1;
    private static final int TAG_BITS = 128;
    private static final int NONCE_BYTES = 12;
    private static final int MOST_REMEMBERED = 10_000;

    private final ClusterSecret secret;
    private final String self;
    private final Buffer header;
    private final Cipher sealing = newCipher();
    private final Cipher opening = newCipher();
    private final SequencedMap<String, Keys> keys = new LinkedHashMap<>(16, 0.75f, true);
    private long lastSealed;

    public record Opened(String sender, Buffer content) {}

    private final class Keys {
        final List<SecretKeySpec> outward;
        final List<SecretKeySpec> inward;
        int spoken;
        long lastOpened;

        Keys(String other) {
            outward = between(self, other);
            inward = between(other, self);
        }

        private List<SecretKeySpec> between(String sender, String recipient) {
            return secret.derive("bus\n" + sender + "\n" + recipient).stream()
                    .map(key -> new SecretKeySpec(key, "AES"))
                    .toList();
        }
    }

    public Seal(ClusterSecret secret, String self) {
        this.secret = secret;
        this.self = self;
        byte[] id = self.getBytes(UTF_8);
        this.header = Buffer.buffer()
                .appendByte(FORMAT)
                .appendUnsignedShort(id.length)
                .appendBytes(id);
    }

    public Buffer seal(String recipient, Buffer content) {
        Keys pair = remember(recipient, keysWith(recipient));
        long number = ++lastSealed;
        try {
            sealing.init(Cipher.ENCRYPT_MODE, pair.outward.get(pair.spoken), nonce(number));
            byte[] sealed = sealing.doFinal(content.getBytes());
            return Buffer.buffer(header.length() + Long.BYTES + sealed.length)
                    .appendBuffer(header)
                    .appendLong(number)
                    .appendBytes(sealed);
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Empty for anything forged, altered, meant for another node, or not newer than the sender's last message. */
    public Optional<Opened> open(Buffer message) {
        int idStart = 1 + Short.BYTES;
        if (message.length() < idStart || message.getByte(0) != FORMAT) {
            return Optional.empty();
        }
        int idEnd = idStart + message.getUnsignedShort(1);
        if (message.length() < idEnd + Long.BYTES + TAG_BITS / Byte.SIZE) {
            return Optional.empty();
        }
        String sender = message.getString(idStart, idEnd);
        long number = message.getLong(idEnd);
        Keys pair = keysWith(sender);
        if (number <= pair.lastOpened) {
            return Optional.empty();
        }
        byte[] sealed = message.getBytes(idEnd + Long.BYTES, message.length());
        for (int tried = 0; tried < pair.inward.size(); tried++) {
            int index = (pair.spoken + tried) % pair.inward.size();
            Optional<Buffer> content = decrypt(pair.inward.get(index), number, sealed);
            if (content.isPresent()) {
                pair.spoken = index;
                remember(sender, pair).lastOpened = number;
                return Optional.of(new Opened(sender, content.get()));
            }
        }
        return Optional.empty();
    }

    private Optional<Buffer> decrypt(SecretKeySpec key, long number, byte[] sealed) {
        try {
            opening.init(Cipher.DECRYPT_MODE, key, nonce(number));
            return Optional.of(Buffer.buffer(opening.doFinal(sealed)));
        } catch (AEADBadTagException forged) {
            return Optional.empty();
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private Keys keysWith(String other) {
        Keys known = keys.get(other);
        return known == null ? new Keys(other) : known;
    }

    private Keys remember(String other, Keys pair) {
        if (keys.put(other, pair) == null && keys.size() > MOST_REMEMBERED) {
            keys.pollFirstEntry();
        }
        return pair;
    }

    private static GCMParameterSpec nonce(long number) {
        return new GCMParameterSpec(
                TAG_BITS, ByteBuffer.allocate(NONCE_BYTES).putLong(number).array());
    }

    private static Cipher newCipher() {
        try {
            return Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException missing) {
            throw new IllegalStateException(missing);
        }
    }
}
