package dev.plinth.storage.blob;

import static dev.plinth.core.settings.SettingRegistry.S3_ACCESS_KEY_ID;
import static dev.plinth.core.settings.SettingRegistry.S3_BUCKET;
import static dev.plinth.core.settings.SettingRegistry.S3_DEFAULT_CREDENTIALS;
import static dev.plinth.core.settings.SettingRegistry.S3_ENDPOINT;
import static dev.plinth.core.settings.SettingRegistry.S3_PATH_STYLE;
import static dev.plinth.core.settings.SettingRegistry.S3_PREFIX;
import static dev.plinth.core.settings.SettingRegistry.S3_REGION;
import static dev.plinth.core.settings.SettingRegistry.S3_SECRET_ACCESS_KEY;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the bucket is.
 *
 * @param prefix put before every key; empty, or ending in a slash
 * @param keys null when the operator has asked for the default credential chain
 */
record S3Settings(
        URI endpoint,
        String region,
        String bucket,
        String prefix,
        boolean pathStyle,
        @Nullable Keys keys) {
    record Keys(String id, String secret) {
        @Override
        public String toString() {
            return "Keys";
        }
    }

    static S3Settings from(Settings settings) {
        String region = settings.get(S3_REGION);

        String endpoint = settings.get(S3_ENDPOINT);
        if (!endpoint.matches("https?://([A-Za-z0-9.-]+|\\[[0-9a-fA-F:]+])(:\\d{1,5})?(/[\\w./-]*)?")) {
            throw new StartupException("S3_ENDPOINT must be an address such as https://s3.example.com.");
        }
        String prefix = settings.get(S3_PREFIX).replaceAll("^/+|/+$", "");
        return new S3Settings(
                URI.create(endpoint),
                region,
                required(settings, S3_BUCKET),
                prefix.isEmpty() ? "" : prefix + "/",
                settings.get(S3_PATH_STYLE),
                settings.get(S3_DEFAULT_CREDENTIALS)
                        ? null
                        : new Keys(required(settings, S3_ACCESS_KEY_ID), required(settings, S3_SECRET_ACCESS_KEY)));
    }

    private static String required(Settings settings, Setting<Optional<String>> setting) {
        return settings.get(setting)
                .orElseThrow(() -> new StartupException(setting.name() + " must be set when FILE_STORAGE is s3."));
    }
}
