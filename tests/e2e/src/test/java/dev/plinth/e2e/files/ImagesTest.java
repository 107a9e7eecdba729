package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The picture is 80 by 40, with its quarters red, green, blue and yellow in reading order. */
class ImagesTest {
    private static final Client ADMIN = TestServer.shared().admin();
    private static final Map<String, Color> COLOURS =
            Map.of("R", Color.RED, "G", Color.GREEN, "B", Color.BLUE, "Y", Color.YELLOW);
    private static final String PNG = upload(picture("png"));

    @ParameterizedTest
    @CsvSource({
        "width=20, 20x10 RGBY",
        "height=80, 160x80 RGBY",
        "width=20&height=20, 20x20 RGBY",
        "width=20&height=20&fit=fill, 20x20 RGBY",
        "width=20&height=20&fit=inside, 20x10 RGBY",
        "width=20&height=20&fit=outside, 40x20 RGBY",
        "rotate=90, 40x80 BRYG",
        "rotate=180&format=jpg&quality=95, 80x40 YBGR",
        "rotate=-90&width=8, 8x16 GYRB"
    })
    void anImageIsResizedAndRotated(String query, String expected) throws IOException {
        assertThat(describe(ADMIN.get(PNG + "?" + query))).isEqualTo(expected);
    }

    @Test
    void containPadsWithWhatIsClearOrWhite() throws IOException {
        String query = "?width=40&height=80&fit=contain";

        assertThat(decode(ADMIN.get(PNG + query)).getRGB(0, 0) >>> 24).isZero();
        assertThat(decode(ADMIN.get(PNG + query + "&format=jpeg")).getRGB(0, 0)).isEqualTo(Color.WHITE.getRGB());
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

        assertThat(describe(ADMIN.get(upload(jpeg) + "?format=png"))).isEqualTo(expected);
        assertThat(describe(ADMIN.get(upload(png) + "?format=png"))).isEqualTo(expected);
    }

    @Test
    void webpIsWrittenAndRead() throws IOException {
        Response webp = ADMIN.get(PNG + "?format=webp&width=40").expect(200);

        assertThat(webp.header("content-type")).hasValue("image/webp");
        assertThat(webp.header("content-disposition").orElseThrow()).contains("picture.webp");
        assertThat(describe(ADMIN.get(upload(webp.bytes()) + "?format=png"))).isEqualTo("40x20 RGBY");
        assertThat(TestServer.shared().dataDirectory().resolve("webp").toFile().list())
                .containsExactlyInAnyOrder("cwebp", "dwebp");
        ADMIN.get(upload(Arrays.copyOf(webp.bytes(), webp.bytes().length - 20)) + "?width=10")
                .expectError(400, "INVALID_FILE");
        Client caching = ADMIN.withHeader("If-None-Match", webp.header("etag").orElseThrow());
        caching.get(PNG + "?format=webp&width=40").expect(304);
        caching.get(PNG + "?format=webp&width=42").expect(200);
    }

    @Test
    void webpKeepsWhatIsClear() throws IOException {
        Response webp =
                ADMIN.get(PNG + "?format=webp&width=40&height=80&fit=contain").expect(200);
        assertThat(decode(ADMIN.get(upload(webp.bytes()) + "?format=png")).getRGB(0, 0) >>> 24)
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"webp, 16383", "jpeg, 65500"})
    void aSideLongerThanItsFormatHoldsIsRefused(String format, int longest) {
        ADMIN.get(upload(strip(longest)) + "?format=" + format).expect(200);
        String tooLong = upload(strip(longest + 1));
        for (int rotate : List.of(0, 90)) {
            ADMIN.get(tooLong + "?format=" + format + "&rotate=" + rotate)
                    .expectError(400, "LIMIT_EXCEEDED", "at most " + longest);
        }
        ADMIN.get(tooLong + "?format=png").expect(200);
    }

    @Test
    void tooManyPixelsAreRefusedFromTheHeaderAlone() {
        byte[] header = pngChunk("IHDR", HexFormat.of().parseHex("00007530" + "00007530" + "0802000000"));
        byte[] huge = inserted(Arrays.copyOf(picture("png"), 8), 8, header);

        ADMIN.get(upload(huge) + "?width=10").expectError(400, "LIMIT_EXCEEDED", "30000 by 30000", "IMAGE_MAX_PIXELS");
        ADMIN.get(PNG + "?width=8000&height=8000").expectError(400, "LIMIT_EXCEEDED", "IMAGE_MAX_PIXELS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"width=0", "width=9000", "height=x", "fit=zoom", "format=tiff", "quality=101", "rotate=45"})
    void badParametersAreNamed(String query) {
        assertThat(ADMIN.get(PNG + "?" + query).expect(400).text()).contains(query.replaceFirst("=.*", ""));
    }

    @Test
    void whatIsNoImageIsRefused() {
        for (byte[] content : List.of(new byte[0], "<svg/>".getBytes(UTF_8), Arrays.copyOf(picture("png"), 60))) {
            ADMIN.get(upload(content) + "?width=10").expectError(400, "INVALID_FILE", "JPEG, PNG");
        }
    }

    private static String upload(byte[] content) {
        return "/api/assets/" + Form.of("picture.png", "image/png", content).upload(ADMIN);
    }

    private static byte[] picture(String format) {
        BufferedImage image = new BufferedImage(80, 40, BufferedImage.TYPE_INT_RGB);
        for (int pixel = 0; pixel < 80 * 40; pixel++) {
            int quarter = pixel % 80 / 40 + 2 * (pixel / 80 / 20);
            image.setRGB(
                    pixel % 80,
                    pixel / 80,
                    COLOURS.get("RGBY".substring(quarter, quarter + 1)).getRGB());
        }
        return encoded(image, format);
    }

    private static byte[] strip(int width) {
        return encoded(new BufferedImage(width, 1, BufferedImage.TYPE_INT_RGB), "png");
    }

    private static byte[] encoded(BufferedImage image, String format) {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            ImageIO.write(image, format, bytes);
            return bytes.toByteArray();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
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

    private static BufferedImage decode(Response response) throws IOException {
        return ImageIO.read(new ByteArrayInputStream(response.expect(200).bytes()));
    }

    /** Its size, and the colour in the middle of each quarter. */
    private static String describe(Response response) throws IOException {
        BufferedImage image = decode(response);
        return image.getWidth() + "x" + image.getHeight() + " "
                + IntStream.range(0, 4)
                        .mapToObj(quarter -> nameOf(new Color(image.getRGB(
                                image.getWidth() * (1 + 2 * (quarter % 2)) / 4,
                                image.getHeight() * (1 + 2 * (quarter / 2)) / 4))))
                        .collect(joining());
    }

    private static String nameOf(Color seen) {
        Color pure = new Color(seen.getRed() / 128 * 255, seen.getGreen() / 128 * 255, seen.getBlue() / 128 * 255);
        return COLOURS.keySet().stream()
                .filter(name -> COLOURS.get(name).equals(pure))
                .findFirst()
                .orElse("?");
    }
}
