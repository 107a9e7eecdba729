package dev.plinth.storage.image;

import static dev.plinth.core.error.ErrorCode.INVALID_FILE;
import static dev.plinth.core.error.ErrorCode.LIMIT_EXCEEDED;
import static dev.plinth.testkit.Refused.assertRefused;
import static dev.plinth.testkit.TestPicture.decode;
import static dev.plinth.testkit.TestPicture.describe;
import static dev.plinth.testkit.TestPicture.picture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.files.ImageTransform;
import dev.plinth.core.contract.files.ImageTransform.Fit;
import dev.plinth.core.contract.files.ImageTransform.Format;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.TestPicture;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImageRendererTest {
    private static final ImageRenderer RENDERER =
            new ImageRenderer(new ImageCodecs(new WebpPrograms(Scratch.folder().resolve("webp")), 1_000_000));

    @Test
    void containPadsWithWhatIsClearOrWhite() throws IOException {
        assertThat(decode(padded(Format.PNG)).getRGB(0, 0) >>> 24).isZero();
        assertThat(decode(padded(Format.JPEG)).getRGB(0, 0)).isEqualTo(Color.WHITE.getRGB());
    }

    @Test
    void webpKeepsWhatIsClear() throws IOException {
        assertThat(decode(converted(padded(Format.WEBP), Format.PNG, 0)).getRGB(0, 0) >>> 24)
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 80x40 RGBY", "2, 80x40 GRYB", "3, 80x40 YBGR", "4, 80x40 BYRG",
        "5, 40x80 RBGY", "6, 40x80 BRYG", "7, 40x80 YGBR", "8, 40x80 GYRB"
    })
    void exifOrientationIsHonoured(int orientation, String expected) throws IOException {
        String tiff = "4d4d002a00000008" + "0001" + "011200030000000100%02x0000".formatted(orientation) + "00000000";
        byte[] jpeg = inserted(picture("jpeg"), 20, HexFormat.of().parseHex("ffe10022457869660000" + tiff));
        byte[] png =
                inserted(picture("png"), 33, pngChunk("eXIf", HexFormat.of().parseHex(tiff)));

        assertThat(describe(converted(jpeg, Format.PNG, 0))).isEqualTo(expected);
        assertThat(describe(converted(png, Format.PNG, 0))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"WEBP, 16383", "JPEG, 65500"})
    void aSideLongerThanItsFormatHoldsIsRefused(Format format, int longest) throws IOException {
        assertThat(converted(strip(longest), format, 0)).isNotEmpty();

        byte[] tooLong = strip(longest + 1);
        for (int rotate : List.of(0, 90)) {
            assertRefused(LIMIT_EXCEEDED, () -> converted(tooLong, format, rotate), "at most " + longest);
        }
        assertThat(decode(converted(tooLong, Format.PNG, 0)).getWidth()).isEqualTo(longest + 1);
    }

    @Test
    void tooManyPixelsAreRefusedFromTheHeaderAlone() {
        byte[] header = pngChunk("IHDR", HexFormat.of().parseHex("00007530" + "00007530" + "0802000000"));
        byte[] huge = inserted(Arrays.copyOf(picture("png"), 8), 8, header);

        assertRefused(LIMIT_EXCEEDED, () -> resized(huge, 10, 0), "30000 by 30000", "IMAGE_MAX_PIXELS");
        assertRefused(LIMIT_EXCEEDED, () -> resized(picture("png"), 8_000, 8_000), "IMAGE_MAX_PIXELS");
    }

    @Test
    void whatIsNoImageIsRefused() {
        for (byte[] content : List.of(new byte[0], "<svg/>".getBytes(UTF_8), Arrays.copyOf(picture("png"), 60))) {
            assertRefused(INVALID_FILE, () -> resized(content, 10, 0), "JPEG, PNG");
        }
    }

    private static byte[] padded(Format format) throws IOException {
        return RENDERER.render(picture("png"), new ImageTransform(40, 80, Fit.CONTAIN, format, 80, 0))
                .bytes();
    }

    private static byte[] converted(byte[] image, Format format, int rotate) throws IOException {
        return RENDERER.render(image, new ImageTransform(0, 0, Fit.COVER, format, 80, rotate))
                .bytes();
    }

    private static byte[] resized(byte[] image, int width, int height) throws IOException {
        return RENDERER.render(image, new ImageTransform(width, height, Fit.COVER, null, 80, 0))
                .bytes();
    }

    private static byte[] strip(int width) {
        return TestPicture.encode(new BufferedImage(width, 1, BufferedImage.TYPE_INT_RGB), "png");
    }

    private static byte[] pngChunk(String type, byte[] data) {
        ByteBuffer chunk = ByteBuffer.allocate(data.length + 12)
                .putInt(data.length)
                .put(type.getBytes(UTF_8))
                .put(data);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, data.length + 4);
        return chunk.putInt((int) checksum.getValue()).array();
    }

    private static byte[] inserted(byte[] bytes, int at, byte[] more) {
        return ByteBuffer.allocate(bytes.length + more.length)
                .put(bytes, 0, at)
                .put(more)
                .put(bytes, at, bytes.length - at)
                .array();
    }
}
