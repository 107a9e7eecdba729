package dev.plinth.schema.document;

import dev.plinth.core.text.TextDecoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** The text of a schema or migration file. Its encoding is never guessed silently, since names are made from it. */
public final class DocumentText {
    private static final char REPLACEMENT = 0xFFFD;

    private DocumentText() {}

    public static String decode(byte[] content, Consumer<String> warnings) {
        String text = TextDecoding.decode(content);
        if (isLegacy(content)) {
            warnings.accept(
                    "The file is not Unicode, and is read as Windows-1252. If that garbles it, save it as UTF-8.");
        } else if (text.indexOf(REPLACEMENT) >= 0) {
            long line = text.substring(0, text.indexOf(REPLACEMENT) + 1).lines().count();
            warnings.accept("Line " + line + " has a character that could not be decoded. Save the file as UTF-8.");
        }
        return text;
    }

    private static boolean isLegacy(byte[] content) {
        try {
            return TextDecoding.detect(new ByteArrayInputStream(content)).equals(TextDecoding.LEGACY);
        } catch (IOException impossibleInMemory) {
            throw new UncheckedIOException(impossibleInMemory);
        }
    }
}
