package dev.plinth.storage.image;

import dev.plinth.core.contract.files.ImageTransform;

/** A transform's geometry: the image is scaled to {@code picture}, and centred on {@code canvas}. */
record Layout(Size canvas, Size picture) {
    static Layout of(Size original, ImageTransform transform) {
        double across = (double) transform.width() / original.width();
        double down = (double) transform.height() / original.height();
        if (transform.width() == 0 || transform.height() == 0) {
            return whole(across + down == 0 ? original : original.scaled(across + down));
        }
        Size box = new Size(transform.width(), transform.height());
        Size inside = original.scaled(Math.min(across, down));
        Size outside = original.scaled(Math.max(across, down));
        return switch (transform.fit()) {
            case COVER -> new Layout(box, outside);
            case CONTAIN -> new Layout(box, inside);
            case FILL -> whole(box);
            case INSIDE -> whole(inside);
            case OUTSIDE -> whole(outside);
        };
    }

    private static Layout whole(Size size) {
        return new Layout(size, size);
    }
}
