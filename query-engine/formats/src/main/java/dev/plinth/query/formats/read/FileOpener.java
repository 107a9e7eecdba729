package dev.plinth.query.formats.read;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Tells a file's format and opens it. Content counts for more than the media type, which clients often get wrong.
 *
 * @param isField whether a header names a field of the table; never, for a table that is yet to be made
 * @param vectorField the field that a file of bare vectors fills
 */
public record FileOpener(
        FileHints hints, Limits limits, Predicate<String> isField, String vectorField, Warnings warnings) {
    private static final String ZIP = "504b0304";
    private static final Map<String, String> UNREADABLE = Map.of(
            "d0cf11e0", "an old (.xls) or password-protected workbook. Save it as .xlsx with no password",
            "1f8b08", "compressed with gzip. Unpack it first",
            "255044462d", "a PDF. Send CSV, TSV, JSON, JSON Lines or xlsx");
    private static final Pattern JSON_START =
            Pattern.compile("(?>\\s*+(?://|#).*+|\\s*+/\\*(?s:.*?)\\*/){0,50}\\s*+(\\{\\s*[\"}/]|\\[\\s*[\\[\\]{/])");

    public TabularFile open(Path path) {
        if (mediaType().startsWith("multipart/")) {
            throw ErrorCode.INVALID_FILE.because(
                    "The body must be the file itself and not a form. With curl, use --data-binary @FILE.");
        }
        String signature = signature(path);
        if (signature.startsWith(ZIP)) {
            return new HeadedGrid(new SheetGrid(path, this), this);
        }
        UNREADABLE.forEach((start, what) -> {
            if (signature.startsWith(start)) {
                throw ErrorCode.INVALID_FILE.because("The file is " + what + ".");
            }
        });
        return VectorFile.detect(path, mediaType(), vectorField).orElseGet(() -> openText(path));
    }

    private TabularFile openText(Path path) {
        TextFile text = new TextFile(path, this);
        if (text.head().startsWith("```")) {
            throw FileRow.locate(ErrorCode.INVALID_FILE.because("Remove the Markdown code fence around the data."), 1);
        }
        return isJson(text.head())
                ? new JsonRecords(text, this)
                : new HeadedGrid(DelimitedGrid.detect(text, this), this);
    }

    String mediaType() {
        return requireNonNullElse(hints.mediaType(), "").toLowerCase(Locale.ROOT);
    }

    private boolean isJson(String head) {
        return JSON_START.matcher(head).lookingAt()
                || (mediaType().contains("json") && head.matches("(?s)\\s*[\\[{/].*"));
    }

    private static String signature(Path path) {
        try (InputStream bytes = Files.newInputStream(path)) {
            return HexFormat.of().formatHex(bytes.readNBytes(8));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
