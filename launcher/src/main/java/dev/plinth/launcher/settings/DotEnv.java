package dev.plinth.launcher.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a {@code .env} file: {@code NAME=value} lines, perhaps with {@code export}, quotes and comments. Nothing is
 * expanded, so a {@code $} in a password stays. A refusal names the line and never quotes it, as it may hold a secret.
 */
public final class DotEnv {
    private static final Pattern NOTHING = Pattern.compile("(?:\\h*+(?:#[^\\n]*+)?+\\n)*+");
    private static final Pattern NAME = Pattern.compile("\\h*+(?:export\\h++)?([A-Za-z_][\\w.-]*+)\\h*+=");
    private static final Pattern OPENING_QUOTE = Pattern.compile("\\h*+[\"'“”‘’]");
    private static final Pattern DOUBLE_QUOTED =
            Pattern.compile("\\h*+\"((?:[^\"\\\\]++|\\\\.)*+)\"\\h*+(?:#[^\\n]*+)?\\n");
    private static final Pattern SINGLE_QUOTED = Pattern.compile("\\h*+'([^']*+)'\\h*+(?:#[^\\n]*+)?\\n");
    private static final Pattern BARE = Pattern.compile("([^\\n]*+)\\n");

    private final String text;
    private int position;

    private DotEnv(String text) {
        this.text = text.replace("\uFEFF", "").replaceAll("\\r\\n?", "\n") + "\n";
    }

    /** An absent file holds no settings. Neither does a folder, which is what Python's tools call {@code .env}. */
    public static Map<String, String> read(Path file) {
        if (!Files.exists(file) || Files.isDirectory(file)) {
            return Map.of();
        }
        try {
            return parse(Files.readAllBytes(file));
        } catch (IOException unreadable) {
            throw new StartupException("Cannot read " + file.toAbsolutePath() + ". Check its permissions.", unreadable);
        }
    }

    static Map<String, String> parse(byte[] content) {
        try {
            String text = encoding(content)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(content))
                    .toString();
            if (text.indexOf('\0') >= 0) {
                throw new CharacterCodingException();
            }
            return new DotEnv(text).settings();
        } catch (CharacterCodingException otherEncoding) {
            throw new StartupException(".env is not in UTF-8 or UTF-16. Save it as UTF-8.", otherEncoding);
        }
    }

    /** Windows PowerShell writes UTF-16. The file begins with a byte order mark or with an ASCII character. */
    private static Charset encoding(byte[] content) {
        if (content.length < 2) {
            return UTF_8;
        }
        if (content[0] == (byte) 0xFF || content[0] == (byte) 0xFE) {
            return UTF_16;
        }
        if (content[0] == 0) {
            return UTF_16BE;
        }
        return content[1] == 0 ? UTF_16LE : UTF_8;
    }

    private Map<String, String> settings() {
        Map<String, String> settings = new HashMap<>();
        for (take(NOTHING); position < text.length(); take(NOTHING)) {
            String name =
                    take(NAME).orElseThrow(() -> mistake("expected NAME=value")).group(1);
            settings.put(name, value(name));
        }
        return settings;
    }

    private String value(String name) {
        if (!matcher(OPENING_QUOTE).lookingAt()) {
            // A # begins a comment only after a space.
            return take(BARE).orElseThrow().group(1).replaceFirst("\\h#.*", "").replaceAll("^\\h+|\\h+$", "");
        }
        return take(SINGLE_QUOTED)
                .map(quoted -> quoted.group(1))
                .or(() -> take(DOUBLE_QUOTED).map(quoted -> unescape(quoted.group(1))))
                .orElseThrow(
                        () -> mistake("the value of " + name + " must stand between two plain quotes of one kind"));
    }

    private static String unescape(String quoted) {
        return Pattern.compile("\\\\([\\\\\"$n])")
                .matcher(quoted)
                .replaceAll(escape -> escape.group(1).equals("n") ? "\n" : "$1");
    }

    private Optional<Matcher> take(Pattern pattern) {
        Matcher matcher = matcher(pattern);
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        position = matcher.end();
        return Optional.of(matcher);
    }

    private Matcher matcher(Pattern pattern) {
        return pattern.matcher(text).region(position, text.length());
    }

    private StartupException mistake(String reason) {
        long line = 1
                + text.chars()
                        .limit(position)
                        .filter(character -> character == '\n')
                        .count();
        return new StartupException(".env, line " + line + ": " + reason + ".");
    }
}
