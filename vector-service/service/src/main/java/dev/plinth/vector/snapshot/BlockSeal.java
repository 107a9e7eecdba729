package dev.plinth.vector.snapshot;

import dev.plinth.core.value.Digests;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.CRC32C;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Protects one block of a snapshot, together with its place in the file. */
sealed interface BlockSeal {
    byte[] seal(long place, byte[] block);

    /** Throws unless these are the very bytes that were sealed for this place. */
    byte[] open(long place, byte[] sealed) throws IOException;

    /** The block, then a CRC-32C. */
    record Checksum() implements BlockSeal {
        @Override
        public byte[] seal(long place, byte[] block) {
            CRC32C sum = new CRC32C();
            sum.update(bytesOf(place));
            sum.update(block);
            return ByteBuffer.allocate(block.length + Integer.BYTES)
                    .put(block)
                    .putInt((int) sum.getValue())
                    .array();
        }

        @Override
        public byte[] open(long place, byte[] sealed) throws IOException {
            byte[] block = Arrays.copyOf(sealed, Math.max(0, sealed.length - Integer.BYTES));
            if (!Arrays.equals(seal(place, block), sealed)) {
                throw new IOException("its checksum is wrong");
            }
            return block;
        }
    }

    /** A random nonce, then the block under AES-256-GCM. */
    record Encryption(SecretKeySpec key) implements BlockSeal {
        private static final int NONCE_BYTES = 12;
        private static final int TAG_BITS = 128;
        private static final SecureRandom RANDOM = new SecureRandom();

        static Encryption under(String secret) {
            byte[] key = HexFormat.of().parseHex(Digests.sha256("search snapshots\n" + secret));
            return new Encryption(new SecretKeySpec(key, "AES"));
        }

        @Override
        public byte[] seal(long place, byte[] block) {
            byte[] sealed = new byte[NONCE_BYTES + block.length + TAG_BITS / Byte.SIZE];
            byte[] nonce = new byte[NONCE_BYTES];
            RANDOM.nextBytes(nonce);
            System.arraycopy(nonce, 0, sealed, 0, NONCE_BYTES);
            try {
                cipher(Cipher.ENCRYPT_MODE, place, sealed).doFinal(block, 0, block.length, sealed, NONCE_BYTES);
                return sealed;
            } catch (GeneralSecurityException requiredOfEveryJdk) {
                throw new IllegalStateException(requiredOfEveryJdk);
            }
        }

        @Override
        public byte[] open(long place, byte[] sealed) throws IOException {
            try {
                return cipher(Cipher.DECRYPT_MODE, place, sealed)
                        .doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES);
            } catch (GeneralSecurityException | IllegalArgumentException altered) {
                throw new IOException("it is damaged, or was not encrypted with this ENCRYPTION_KEY", altered);
            }
        }

        private Cipher cipher(int mode, long place, byte[] sealed) throws GeneralSecurityException {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, sealed, 0, NONCE_BYTES));
            cipher.updateAAD(bytesOf(place));
            return cipher;
        }
    }

    private static byte[] bytesOf(long place) {
        return ByteBuffer.allocate(Long.BYTES).putLong(place).array();
    }
}
