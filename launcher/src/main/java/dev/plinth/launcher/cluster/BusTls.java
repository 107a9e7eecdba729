package dev.plinth.launcher.cluster;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Mutual TLS on the bus port. Any certificate that the authority has signed is taken, whatever name it bears. */
public record BusTls(Buffer certificate, Buffer key, Buffer authority) {
    private static final List<String> SETTINGS = List.of("CLUSTER_TLS_CERT", "CLUSTER_TLS_KEY", "CLUSTER_TLS_CA");

    static Optional<BusTls> from(Settings settings) {
        if (SETTINGS.stream().allMatch(name -> settings.text(name).isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new BusTls(
                read(settings, "CLUSTER_TLS_CERT", "CERTIFICATE"),
                read(settings, "CLUSTER_TLS_KEY", "PRIVATE KEY"),
                read(settings, "CLUSTER_TLS_CA", "CERTIFICATE")));
    }

    void applyTo(EventBusOptions options) {
        options.setSsl(true)
                .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
                .setClientAuth(ClientAuth.REQUIRED)
                .setKeyCertOptions(
                        new PemKeyCertOptions().setCertValue(certificate).setKeyValue(key))
                .setTrustOptions(new PemTrustOptions().addCertValue(authority));
    }

    @Override
    public String toString() {
        return "BusTls";
    }

    /** Never quotes the value, which may be the key itself, given by mistake. */
    private static Buffer read(Settings settings, String name, String content) {
        String needed = name + " must be the path of a PEM file with a " + content.toLowerCase(Locale.ROOT);
        String path = settings.text(name)
                .orElseThrow(() -> new StartupException(
                        needed + ", since the bus's TLS needs all of " + String.join(", ", SETTINGS) + "."));
        try {
            String text = Files.readString(Path.of(path), StandardCharsets.ISO_8859_1);
            if (!text.contains(content + "-----") || text.contains("ENCRYPTED")) {
                throw new StartupException(needed + ", but the file holds none, or only an encrypted one.");
            }
            return Buffer.buffer(text);
        } catch (IOException | InvalidPathException unreadable) {
            throw new StartupException(needed + ", but no such file can be read.");
        }
    }
}
