package dev.plinth.storage.image;

import dev.plinth.core.contract.files.ImageTransform;

/** A transform's geometry: the image is scaled to {@code picture}, and centred on {@code canvas}. */
record ImageLayout(ImageSize canvas, ImageSize picture) {
    static ImageLayout of(ImageSize original, ImageTransform transform) {
        double across = (double) transform.width() / original.width();
        double down = (double) transform.height() / original.height();
        if (transform.width() == 0 || transform.height() == 0) {
            return whole(across + down == 0 ? original : original.scaled(across + down));
        }
        ImageSize box = new ImageSize(transform.width(), transform.height());
        ImageSize inside = original.scaled(Math.min(across, down));
        ImageSize outside = original.scaled(Math.max(across, down));
        return switch (transform.fit()) {
            case COVER -> new ImageLayout(box, outside);
            case CONTAIN -> new ImageLayout(box, inside);
            case FILL -> whole(box);
            case INSIDE -> whole(inside);
            case OUTSIDE -> whole(outside);
        };
    }

    private static ImageLayout whole(ImageSize size) {
        return new ImageLayout(size, size);
    }
}
