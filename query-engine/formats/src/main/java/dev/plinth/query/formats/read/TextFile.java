package dev.plinth.query.formats.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.text.TextDecoding;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file of text, with its encoding settled. */
final class TextFile {
    private static final int HEAD_LENGTH = 64 * 1024;
    private static final Pattern DECLARED_CHARSET = Pattern.compile("charset=\"?([\\w-]+)");

    private final Path path;
    private final Charset charset;
    private final boolean guessed;
    private final int longestRow;
    private final String head;

    TextFile(Path path, FileOpener opener) {
        this.path = path;
        this.longestRow = Math.max(opener.limits().bodyBytes(), 2 * HEAD_LENGTH);
        Charset detected = detect(path);
        Optional<Charset> stated = stated(opener, detected);
        this.charset = stated.orElse(detected);
        this.guessed = stated.isEmpty() && detected.equals(TextDecoding.LEGACY);
        this.head = readHead();
        if (guessed) {
            opener.warnings()
                    .add("The file is not Unicode and was read as windows-1252. If letters look wrong, give encoding.");
        }
    }

    /** The beginning of the text. */
    String head() {
        return head;
    }

    CheckedText open() throws IOException {
        return new CheckedText(
                TextDecoding.open(
                        Files.newInputStream(path),
                        charset.newDecoder()
                                .onMalformedInput(CodingErrorAction.REPLACE)
                                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                                .replaceWith(String.valueOf(CheckedText.UNDECODABLE))),
                charset,
                guessed,
                longestRow);
    }

    private String readHead() {
        try (CheckedText text = open()) {
            char[] buffer = new char[HEAD_LENGTH];
            return new String(buffer, 0, Math.max(0, text.read(buffer)));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Clients declare a charset without looking, so it counts only where the bytes say nothing. */
    private static Optional<Charset> stated(FileOpener opener, Charset detected) {
        String option = opener.hints().encoding();
        if (option != null) {
            Charset named = named(option);
            boolean leavesOrderOpen =
                    named.equals(StandardCharsets.UTF_16) && detected.name().startsWith("UTF-16");
            return Optional.of(leavesOrderOpen ? detected : named);
        }
        Matcher declared = DECLARED_CHARSET.matcher(opener.mediaType());
        return detected.equals(TextDecoding.LEGACY) && declared.find()
                ? Optional.of(named(declared.group(1))).filter(charset -> !charset.equals(UTF_8))
                : Optional.empty();
    }

    /** As in browsers, Latin-1 means the Windows code page that extends it. */
    private static Charset named(String name) {
        try {
            Charset charset = Charset.forName(name);
            return charset.equals(StandardCharsets.ISO_8859_1) ? TextDecoding.LEGACY : charset;
        } catch (IllegalArgumentException unknown) {
            throw ErrorCode.INVALID_REQUEST.because("There is no encoding " + Json.excerpt(TextNode.valueOf(name))
                    + ". Use a name such as utf-8, windows-1251 or shift_jis.");
        }
    }

    private static Charset detect(Path path) {
        try (InputStream bytes = Files.newInputStream(path)) {
            return TextDecoding.detect(bytes);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
