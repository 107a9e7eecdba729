package dev.plinth.storage.blob;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.net.URI;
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
        String region = settings.text("S3_REGION", "us-east-1").strip();
        if (!region.matches("[\\w-]+")) {
            throw settings.invalid("S3_REGION", "a region such as eu-west-1");
        }
        String endpoint = settings.text("S3_ENDPOINT", "https://s3." + region + ".amazonaws.com")
                .strip();
        if (!endpoint.matches("https?://([A-Za-z0-9.-]+|\\[[0-9a-fA-F:]+])(:\\d{1,5})?(/[\\w./-]*)?")) {
            throw new StartupException("S3_ENDPOINT must be an address such as https://s3.example.com.");
        }
        String prefix = settings.text("S3_PREFIX", "").strip().replaceAll("^/+|/+$", "");
        return new S3Settings(
                URI.create(endpoint),
                region,
                required(settings, "S3_BUCKET"),
                prefix.isEmpty() ? "" : prefix + "/",
                settings.flag("S3_PATH_STYLE", settings.text("S3_ENDPOINT").isPresent()),
                settings.flag("S3_DEFAULT_CREDENTIALS", false)
                        ? null
                        : new Keys(required(settings, "S3_ACCESS_KEY_ID"), required(settings, "S3_SECRET_ACCESS_KEY")));
    }

    private static String required(Settings settings, String name) {
        return settings.text(name)
                .orElseThrow(() -> new StartupException(name + " must be set when FILE_STORAGE is s3."))
                .strip();
    }
}
