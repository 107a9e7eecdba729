package dev.plinth.testkit;

import static java.util.stream.Collectors.joining;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** A picture of 80 by 40, with its quarters red, green, blue and yellow in reading order, and a way to see what became of it. */
public final class TestPicture {
    private static final List<Color> COLOURS = List.of(Color.RED, Color.GREEN, Color.BLUE, Color.YELLOW);
    private static final String INITIALS = "RGBY";

    private TestPicture() {}

    public static byte[] picture(String format) {
        BufferedImage image = new BufferedImage(80, 40, BufferedImage.TYPE_INT_RGB);
        for (int pixel = 0; pixel < 80 * 40; pixel++) {
            int quarter = pixel % 80 / 40 + 2 * (pixel / 80 / 20);
            image.setRGB(pixel % 80, pixel / 80, COLOURS.get(quarter).getRGB());
        }
        return encode(image, format);
    }

    public static byte[] encode(BufferedImage image, String format) {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            ImageIO.write(image, format, bytes);
            return bytes.toByteArray();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public static BufferedImage decode(byte[] bytes) throws IOException {
        return ImageIO.read(new ByteArrayInputStream(bytes));
    }

    /** Its size, and the colour in the middle of each quarter: {@code 80x40 RGBY}. */
    public static String describe(byte[] bytes) throws IOException {
        BufferedImage image = decode(bytes);
        return image.getWidth() + "x" + image.getHeight() + " "
                + IntStream.range(0, 4)
                        .mapToObj(quarter -> initialOf(new Color(image.getRGB(
                                image.getWidth() * (1 + 2 * (quarter % 2)) / 4,
                                image.getHeight() * (1 + 2 * (quarter / 2)) / 4))))
                        .collect(joining());
    }

    private static String initialOf(Color seen) {
        Color pure = new Color(seen.getRed() / 128 * 255, seen.getGreen() / 128 * 255, seen.getBlue() / 128 * 255);
        int index = COLOURS.indexOf(pure);
        return index < 0 ? "?" : INITIALS.substring(index, index + 1);
    }
}
