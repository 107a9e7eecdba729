package dev.plinth.gateway.files;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.gateway.http.Parameters;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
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
        String format = parameters.text("format");
        return new ImageTransform(
                parameters.integer("width", 0, 1),
                parameters.integer("height", 0, 1),
                choice("fit", requireNonNullElse(parameters.text("fit"), "cover"), ImageTransform.Fit.values()),
                format == null
                        ? null
                        : choice(
                                "format",
                                format.equalsIgnoreCase("jpg") ? "jpeg" : format,
                                ImageTransform.Format.values()),
                parameters.integer("quality", DEFAULT_QUALITY, 1),
                parameters.integer("rotate", 0, -360));
    }

    private static <E extends Enum<E>> E choice(String name, String given, E[] choices) {
        return Stream.of(choices)
                .filter(choice -> choice.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because("The parameter " + name + " must be one of "
                        + Stream.of(choices)
                                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                                .collect(joining(", "))
                        + "."));
    }
}
