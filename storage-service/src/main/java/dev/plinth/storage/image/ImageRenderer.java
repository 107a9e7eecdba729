package dev.plinth.storage.image;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.core.contract.files.ImageTransform.Format;
import dev.plinth.core.value.Digests;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.List;

/** Carries out one transform: sets the image upright, rotates it, and fits it. */
final class ImageRenderer {
    /** For each EXIF orientation from 1 to 8, whether to mirror it, and then how many quarter turns set it upright. */
    private static final List<Orientation> UPRIGHTING = List.of(
            new Orientation(false, 0),
            new Orientation(true, 0),
            new Orientation(false, 2),
            new Orientation(true, 2),
            new Orientation(true, 3),
            new Orientation(false, 1),
            new Orientation(true, 1),
            new Orientation(false, 3));

    private final ImageCodecs codecs;

    private record Orientation(boolean mirrored, int quarters) {
        ImageSize applyTo(ImageSize size) {
            return quarters % 2 == 0 ? size : new ImageSize(/* width= */ size.height(), /* height= */ size.width());
        }
    }

    ImageRenderer(ImageCodecs codecs) {
        this.codecs = codecs;
    }

    FilesContract.Image render(byte[] original, ImageTransform transform) throws IOException {
        ImageCodecs.Decoded decoded = codecs.decode(original);
        int exif = decoded.orientation();
        Orientation upright = UPRIGHTING.get(exif >= 1 && exif <= UPRIGHTING.size() ? exif - 1 : 0);
        Orientation orientation = new Orientation(upright.mirrored(), upright.quarters() + transform.rotate() / 90);
        ImageLayout layout = ImageLayout.of(orientation.applyTo(sizeOf(decoded.pixels())), transform);
        Format format = requireNonNullElse(transform.format(), decoded.format());
        codecs.requireWritable(layout.canvas(), format);
        BufferedImage result = compose(decoded.pixels(), orientation, layout, format == Format.JPEG);
        byte[] bytes = codecs.encode(result, format, transform.quality());
        return new FilesContract.Image(format, bytes, Digests.sha256(bytes));
    }

    /** @param opaque whether what is clear becomes white */
    private static BufferedImage compose(
            BufferedImage original, Orientation orientation, ImageLayout layout, boolean opaque) {
        ImageSize wanted = orientation.applyTo(layout.picture());
        BufferedImage source = halved(original, wanted);
        ImageSize canvas = layout.canvas();
        ImageSize picture = layout.picture();
        // Centred on a whole pixel, so that a picture of unchanged size is not blurred.
        AffineTransform place = AffineTransform.getTranslateInstance(
                Math.floorDiv(canvas.width() - picture.width(), 2) + picture.width() / 2.0,
                Math.floorDiv(canvas.height() - picture.height(), 2) + picture.height() / 2.0);
        place.quadrantRotate(orientation.quarters());
        place.scale(
                (orientation.mirrored() ? -1.0 : 1.0) * wanted.width() / source.getWidth(),
                (double) wanted.height() / source.getHeight());
        place.translate(-source.getWidth() / 2.0, -source.getHeight() / 2.0);
        return draw(source, place, canvas, opaque);
    }

    /** Interpolation looks only at neighbours, so a large reduction made in one step would skip most pixels. */
    private static BufferedImage halved(BufferedImage original, ImageSize wanted) {
        BufferedImage image = original;
        while (image.getWidth() / 2 > wanted.width() || image.getHeight() / 2 > wanted.height()) {
            ImageSize half =
                    new ImageSize(halved(image.getWidth(), wanted.width()), halved(image.getHeight(), wanted.height()));
            AffineTransform scale = AffineTransform.getScaleInstance(
                    (double) half.width() / image.getWidth(), (double) half.height() / image.getHeight());
            image = draw(image, scale, half, false);
        }
        return image;
    }

    private static int halved(int side, int wanted) {
        return side / 2 > wanted ? side / 2 : side;
    }

    private static BufferedImage draw(BufferedImage source, AffineTransform place, ImageSize size, boolean opaque) {
        BufferedImage target = new BufferedImage(
                size.width(), size.height(), opaque ? BufferedImage.TYPE_INT_RGB : BufferedImage.TYPE_INT_ARGB);
        Graphics2D graphics = target.createGraphics();
        if (opaque) {
            graphics.setColor(Color.WHITE);
            graphics.fillRect(0, 0, size.width(), size.height());
        }
        graphics.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        graphics.drawImage(source, place, null);
        graphics.dispose();
        return target;
    }

    private static ImageSize sizeOf(BufferedImage image) {
        return new ImageSize(image.getWidth(), image.getHeight());
    }
}
