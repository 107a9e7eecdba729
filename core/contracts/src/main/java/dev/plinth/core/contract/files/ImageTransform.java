package dev.plinth.core.contract.files;

import dev.plinth.core.error.ErrorCode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What to make of an image, once it is upright.
 *
 * @param width 0 to follow from the height, or to stay as it is; likewise {@code height}
 * @param format null to keep the image's own
 * @param rotate degrees clockwise, applied before the resize
 */
public record ImageTransform(
        int width, int height, Fit fit, @Nullable Format format, int quality, int rotate) {
    public static final int LONGEST_SIDE = 8_192;

    /** How an image meets a width and a height that are both given. */
    public enum Fit {
        /** Fills the box, and is cropped to it. */
        COVER,
        /** Fits in the box, and is padded to it. */
        CONTAIN,
        /** Is stretched to the box. */
        FILL,
        /** Fits in the box. */
        INSIDE,
        /** Fills the box. */
        OUTSIDE
    }

    public enum Format {
        JPEG,
        PNG,
        WEBP;

        public String extension() {
            return name().toLowerCase(Locale.ROOT);
        }

        public String mediaType() {
            return "image/" + extension();
        }
    }

    public ImageTransform {
        if (width > LONGEST_SIDE || height > LONGEST_SIDE) {
            throw ErrorCode.LIMIT_EXCEEDED.because("width and height may be at most " + LONGEST_SIDE + ".");
        }
        if (quality < 1 || quality > 100) {
            throw ErrorCode.INVALID_REQUEST.because("quality must be from 1 to 100.");
        }
        if (rotate % 90 != 0) {
            throw ErrorCode.INVALID_REQUEST.because("rotate must be a multiple of 90.");
        }
        rotate = Math.floorMod(rotate, 360);
    }
}
