package dev.plinth.storage.image;

import static java.util.Objects.requireNonNull;

import com.drew.imaging.FileType;
import com.drew.imaging.FileTypeDetector;
import com.drew.imaging.ImageMetadataReader;
import com.drew.imaging.ImageProcessingException;
import com.drew.imaging.png.PngChunk;
import com.drew.imaging.png.PngChunkReader;
import com.drew.imaging.png.PngChunkType;
import com.drew.lang.ByteArrayReader;
import com.drew.lang.SequentialByteArrayReader;
import com.drew.metadata.Directory;
import com.drew.metadata.Metadata;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.drew.metadata.exif.ExifReader;
import com.drew.metadata.webp.WebpDirectory;
import dev.plinth.core.contract.files.ImageTransform.Format;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Reads and writes images. A format is told by the content, and a size is checked before any pixel is decoded. */
final class ImageCodecs {
    private static final int UPRIGHT = 1;
    private static final int LONGEST_JPEG_SIDE = 65_500;
    private static final int LONGEST_WEBP_SIDE = 16_383;

    private final WebpPrograms webp;
    private final long mostPixels;

    /**
     * A decoded image.
     *
     * @param format the nearest that can be written
     * @param orientation as EXIF numbers them, from 1 to 8
     */
    record Decoded(BufferedImage pixels, Format format, int orientation) {}

    @FunctionalInterface
    private interface Exif {
        Metadata read() throws IOException, ImageProcessingException;
    }

    ImageCodecs(WebpPrograms webp, long mostPixels) {
        this.webp = webp;
        this.mostPixels = mostPixels;
    }

    Decoded decode(byte[] bytes) {
        try {
            FileType type = FileTypeDetector.detectFileType(new ByteArrayInputStream(bytes));
            return switch (type) {
                case Jpeg -> new Decoded(read(bytes, "jpeg"), Format.JPEG, orientation(() -> metadata(bytes)));
                case Png -> new Decoded(read(bytes, "png"), Format.PNG, orientation(() -> exifOfPng(bytes)));
                case Gif -> new Decoded(read(bytes, "gif"), Format.PNG, UPRIGHT);
                case WebP -> new Decoded(readWebp(bytes), Format.WEBP, orientation(() -> metadata(bytes)));
                default -> throw unreadable();
            };
        } catch (PlinthException refusal) {
            throw refusal;
        } catch (IOException | ImageProcessingException | RuntimeException damaged) {
            throw unreadable();
        }
    }

    /** Refuses a result that is too large for this server, or for its format. */
    void requireWritable(ImageSize size, Format format) {
        size.requireWithin(mostPixels, "The result would have");
        int longest = switch (format) {
            case JPEG -> LONGEST_JPEG_SIDE;
            case WEBP -> LONGEST_WEBP_SIDE;
            case PNG -> Integer.MAX_VALUE;
        };
        if (Math.max(size.width(), size.height()) > longest) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The result would have " + size.width() + " by " + size.height()
                    + " pixels, but a side of a " + format.extension() + " image may have at most " + longest
                    + ". Ask for a smaller one, or for format=png.");
        }
    }

    /** Writes no metadata, so a photograph's place and camera stay behind. */
    byte[] encode(BufferedImage image, Format format, int quality) throws IOException {
        if (format == Format.WEBP) {
            return webp.fromPng(encode(image, Format.PNG, quality), quality);
        }
        ImageWriter writer =
                ImageIO.getImageWritersByFormatName(format.extension()).next();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            ImageWriteParam options = writer.getDefaultWriteParam();
            if (format == Format.JPEG) {
                options.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
                options.setCompressionQuality(quality / 100f);
            }
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, null), options);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }

    private BufferedImage read(byte[] bytes, String format) throws IOException {
        ImageReader reader = ImageIO.getImageReadersByFormatName(format).next();
        try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
            reader.setInput(in, true, true);
            new ImageSize(reader.getWidth(0), reader.getHeight(0)).requireWithin(mostPixels, "The image has");
            return reader.read(0);
        } finally {
            reader.dispose();
        }
    }

    private BufferedImage readWebp(byte[] bytes) throws IOException, ImageProcessingException {
        Collection<WebpDirectory> headers = metadata(bytes).getDirectoriesOfType(WebpDirectory.class);
        if (headers.isEmpty()) {
            throw unreadable();
        }
        for (Directory header : headers) {
            new ImageSize(
                            requireNonNull(header.getInteger(WebpDirectory.TAG_IMAGE_WIDTH)),
                            requireNonNull(header.getInteger(WebpDirectory.TAG_IMAGE_HEIGHT)))
                    .requireWithin(mostPixels, "The image has");
        }
        return read(webp.toPng(bytes), "png");
    }

    /** Damaged metadata is no reason to refuse a picture. */
    private static int orientation(Exif exif) {
        try {
            return Optional.ofNullable(exif.read().getFirstDirectoryOfType(ExifIFD0Directory.class))
                    .map(tags -> tags.getInteger(ExifIFD0Directory.TAG_ORIENTATION))
                    .orElse(UPRIGHT);
        } catch (IOException | ImageProcessingException | RuntimeException damaged) {
            return UPRIGHT;
        }
    }

    /** Reads that one chunk alone, since the others may be compressed, and of any size once they are not. */
    private static Metadata exifOfPng(byte[] bytes) throws IOException, ImageProcessingException {
        Metadata metadata = new Metadata();
        for (PngChunk chunk :
                new PngChunkReader().extract(new SequentialByteArrayReader(bytes), Set.of(PngChunkType.eXIf))) {
            if (chunk.getType().equals(PngChunkType.eXIf)) {
                new ExifReader().extract(new ByteArrayReader(chunk.getBytes()), metadata);
            }
        }
        return metadata;
    }

    private static Metadata metadata(byte[] bytes) throws IOException, ImageProcessingException {
        return ImageMetadataReader.readMetadata(new ByteArrayInputStream(bytes));
    }

    private static PlinthException unreadable() {
        return ErrorCode.INVALID_FILE.because(
                "The file cannot be transformed: it is not a whole JPEG, PNG, GIF or still WebP image.");
    }
}
