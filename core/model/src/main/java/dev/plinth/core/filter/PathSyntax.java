package dev.plinth.core.filter;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Field names as {@code filter}, {@code sort} and {@code fields} spell them: plain, or else in backticks. */
public final class PathSyntax {
    private static final Set<String> KEYWORDS = Set.of("and", "or", "not", "in", "null", "true", "false");

    /** What a URL can carry. A body could bring millions of names, which weigh far more than their text. */
    private static final int LONGEST_TEXT = 256 * 1024;

    private PathSyntax() {}

    /** Splits {@code a.b,`c, d`} at the separators that stand outside backticks and parentheses. */
    public static List<String> split(String text, char separator) {
        if (text.length() > LONGEST_TEXT) {
            throw ErrorCode.LIMIT_EXCEEDED.because("A list of names may have at most " + LONGEST_TEXT + " characters.");
        }
        List<String> parts = new ArrayList<>();
        boolean quoted = false;
        int depth = 0;
        int start = 0;
        for (int index = 0; index < text.length(); index++) {
            char next = text.charAt(index);
            quoted ^= next == '`';
            if (!quoted && (next == '(' || next == ')')) {
                depth += next == '(' ? 1 : -1;
            } else if (!quoted && depth == 0 && next == separator) {
                parts.add(text.substring(start, index).strip());
                start = index + 1;
            }
        }
        if (quoted) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "A backtick is not closed in " + Json.excerpt(TextNode.valueOf(text)) + ".");
        }
        parts.add(text.substring(start).strip());
        return parts;
    }

    /** The items of a comma-separated parameter; none when it is absent or blank. */
    public static List<String> list(@Nullable String text) {
        return text == null
                ? List.of()
                : split(text, ',').stream().filter(item -> !item.isEmpty()).toList();
    }

    /** Reads a dotted path. Inside backticks, two stand for one. */
    public static List<String> path(String text) {
        return split(text, '.').stream().map(PathSyntax::unquoted).toList();
    }

    public static String spell(List<String> path) {
        return path.stream()
                .map(name -> isPlain(name) ? name : "`" + name.replace("`", "``") + "`")
                .collect(joining("."));
    }

    static boolean isStart(int character) {
        return Character.isLetter(character) || character == '_';
    }

    static boolean isPart(int character) {
        return Character.isUnicodeIdentifierPart(character) && !Character.isIdentifierIgnorable(character);
    }

    static boolean isKeyword(String word) {
        return KEYWORDS.contains(word.toLowerCase(Locale.ROOT));
    }

    private static boolean isPlain(String name) {
        return !name.isEmpty()
                && isStart(name.codePointAt(0))
                && name.codePoints().allMatch(PathSyntax::isPart)
                && !isKeyword(name);
    }

    private static String unquoted(String name) {
        return name.length() > 1 && name.startsWith("`") && name.endsWith("`")
                ? name.substring(1, name.length() - 1).replace("``", "`")
                : name;
    }
}
