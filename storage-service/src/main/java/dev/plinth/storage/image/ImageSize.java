package dev.plinth.storage.image;

import dev.plinth.core.error.ErrorCode;

record ImageSize(int width, int height) {
    long pixels() {
        return (long) width * height;
    }

    ImageSize scaled(double factor) {
        return new ImageSize(side(width * factor), side(height * factor));
    }

    /** @param what begins the refusal */
    void requireWithin(long mostPixels, String what) {
        if (pixels() > mostPixels) {
            throw ErrorCode.LIMIT_EXCEEDED.because(what + " " + width + " by " + height + " pixels, more than the "
                    + mostPixels + " that this server transforms (IMAGE_MAX_PIXELS).");
        }
    }

    private static int side(double length) {
        return Math.clamp(Math.round(length), 1, Integer.MAX_VALUE);
    }
}
