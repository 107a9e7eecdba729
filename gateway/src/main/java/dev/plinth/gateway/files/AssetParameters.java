package dev.plinth.gateway.files;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.gateway.http.Parameters;
import java.util.Collections;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the query string of a download. */
final class AssetParameters {
    private static final Set<String> OF_IMAGES = Set.of("width", "height", "fit", "format", "quality", "rotate");
    private static final int DEFAULT_QUALITY = 80;

    private AssetParameters() {}

    static FilesContract.@Nullable Signature signature(Parameters parameters) {
        String value = parameters.text("signature");
        String expires = requireNonNullElse(parameters.text("expires"), "");
        return value == null
                ? null
                : new FilesContract.Signature(expires.matches("\\d{1,18}") ? Long.parseLong(expires) : 0, value);
    }

    static @Nullable ImageTransform transform(Parameters parameters) {
        if (Collections.disjoint(parameters.all().keySet(), OF_IMAGES)) {
            return null;
        }
        return new ImageTransform(
                parameters.integer("width", 0, 1),
                parameters.integer("height", 0, 1),
                requireNonNullElse(parameters.choice("fit", ImageTransform.Fit.class), ImageTransform.Fit.COVER),
                "jpg".equalsIgnoreCase(parameters.text("format"))
                        ? ImageTransform.Format.JPEG
                        : parameters.choice("format", ImageTransform.Format.class),
                parameters.integer("quality", DEFAULT_QUALITY, 1),
                parameters.integer("rotate", 0, -360));
    }
}
