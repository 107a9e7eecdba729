package dev.plinth.gateway.files;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the query string of a download. */
final class AssetParameters {

    static final Parameter DOWNLOAD = Parameter.flag("download");

    private static final Parameter WIDTH = side("width");
    private static final Parameter HEIGHT = side("height");
    private static final Parameter FIT =
            Parameter.choice("fit", ImageTransform.Fit.class).with("default", "cover");
    private static final Parameter FORMAT = Parameter.choice("format", ImageTransform.Format.class);
    private static final Parameter QUALITY = Parameter.integer("quality", 1, 80).with("maximum", 100);
    private static final Parameter ROTATE =
            Parameter.optionalInteger("rotate", -360, 0).with("multipleOf", 90);

    /** Any of these asks for a transformed image. */
    static final List<Parameter> OF_IMAGES = List.of(WIDTH, HEIGHT, FIT, FORMAT, QUALITY, ROTATE);

    private AssetParameters() {}

    static FilesContract.@Nullable Signature signature(Parameters parameters) {
        String value = parameters.text("signature");
        String expires = requireNonNullElse(parameters.text("expires"), "");
        return value == null
                ? null
                : new FilesContract.Signature(expires.matches("\\d{1,18}") ? Long.parseLong(expires) : 0, value);
    }

    static @Nullable ImageTransform transform(Parameters parameters) {
        if (OF_IMAGES.stream().noneMatch(parameter -> parameters.all().containsKey(parameter.name()))) {
            return null;
        }
        return new ImageTransform(
                parameters.integer(WIDTH),
                parameters.integer(HEIGHT),
                requireNonNullElse(parameters.choice(FIT, ImageTransform.Fit.class), ImageTransform.Fit.COVER),
                "jpg".equalsIgnoreCase(parameters.text(FORMAT))
                        ? ImageTransform.Format.JPEG
                        : parameters.choice(FORMAT, ImageTransform.Format.class),
                parameters.integer(QUALITY),
                parameters.integer(ROTATE));
    }

    private static Parameter side(String name) {
        return Parameter.optionalInteger(name, 1, 0).with("maximum", ImageTransform.LONGEST_SIDE);
    }
}
