package dev.plinth.launcher.cluster;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_TLS_CA;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_TLS_CERT;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_TLS_KEY;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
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

/** Mutual TLS on the bus port, in PEM. Any certificate that the authority has signed is taken, whatever name it bears. */
public record BusTls(String certificate, String key, String authority) {
    private static final List<Setting<?>> SETTINGS = List.of(CLUSTER_TLS_CERT, CLUSTER_TLS_KEY, CLUSTER_TLS_CA);

    /** Empty when the operator brings no authority, so that the cluster's own is used. */
    public static Optional<BusTls> fromFiles(Settings settings) {
        if (SETTINGS.stream().noneMatch(settings::isSet)) {
            return Optional.empty();
        }
        return Optional.of(new BusTls(
                read(settings, CLUSTER_TLS_CERT, "CERTIFICATE"),
                read(settings, CLUSTER_TLS_KEY, "PRIVATE KEY"),
                read(settings, CLUSTER_TLS_CA, "CERTIFICATE")));
    }

    public void applyTo(EventBusOptions options) {
        options.setSsl(true)
                .setTrustAll(false)
                .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
                .setClientAuth(ClientAuth.REQUIRED)
                .setKeyCertOptions(new PemKeyCertOptions()
                        .setCertValue(Buffer.buffer(certificate))
                        .setKeyValue(Buffer.buffer(key)))
                .setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(authority)));
    }

    @Override
    public String toString() {
        return "BusTls";
    }

    /** Never quotes the value, which may be the key itself, given by mistake. */
    private static String read(Settings settings, Setting<Optional<String>> setting, String content) {
        String needed = setting.name() + " must be the path of a PEM file with a " + content.toLowerCase(Locale.ROOT);
        String path = settings.get(setting)
                .orElseThrow(() -> new StartupException(needed + ", since the bus's TLS needs all of "
                        + SETTINGS.stream().map(Setting::name).collect(joining(", ")) + "."));
        try {
            String text = Files.readString(Path.of(path), StandardCharsets.ISO_8859_1);
            if (!text.contains(content + "-----") || text.contains("ENCRYPTED")) {
                throw new StartupException(needed + ", but the file holds none, or only an encrypted one.");
            }
            return text;
        } catch (IOException | InvalidPathException unreadable) {
            throw new StartupException(needed + ", but no such file can be read.");
        }
    }
}
