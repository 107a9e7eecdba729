package dev.plinth.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A self-signed certificate for 127.0.0.1 and its key, as PEM files. */
public record LoopbackCertificate(Path certificate, Path key) {
    private static final String PASSWORD = "scratch";
    private static @Nullable LoopbackCertificate shared;

    public static synchronized LoopbackCertificate shared() {
        if (shared == null) {
            shared = create();
        }
        return shared;
    }

    public static LoopbackCertificate create() {
        try {
            return generate(Scratch.folder().resolve("keys.p12"));
        } catch (IOException | GeneralSecurityException failure) {
            throw new IllegalStateException("Cannot make a certificate", failure);
        }
    }

    private static LoopbackCertificate generate(Path store) throws IOException, GeneralSecurityException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", store.toString()));
        command.addAll(List.of(
                ("-genkeypair -alias own -keyalg EC -groupname secp256r1 -dname CN=loopback -ext san=ip:127.0.0.1 -startdate -2d -storepass "
                                + PASSWORD)
                        .split(" ")));
        assertThat(new ProcessBuilder(command).start().onExit().join().exitValue())
                .isZero();
        KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
        return new LoopbackCertificate(
                pem("CERTIFICATE", keys.getCertificate("own").getEncoded()),
                pem("PRIVATE KEY", keys.getKey("own", PASSWORD.toCharArray()).getEncoded()));
    }

    private static Path pem(String label, byte[] content) {
        return Scratch.file(
                "loopback.pem",
                "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(content)));
    }
}
