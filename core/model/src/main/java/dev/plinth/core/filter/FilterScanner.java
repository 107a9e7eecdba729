package dev.plinth.core.filter;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the words, symbols and values of a text filter, left to right. */
final class FilterScanner {
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?\\d{1,1000}(\\.\\d{1,1000})?([eE][+-]?\\d{1,3})?(?![\\w.])");

    private final String text;
    private final FilterBudget budget;
    private int position;

    FilterScanner(String text, FilterBudget budget) {
        this.text = text;
        this.budget = budget;
    }

    boolean atEnd() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
        return position == text.length();
    }

    boolean symbol(String symbol) {
        return !atEnd() && text.startsWith(symbol, position) && skip(symbol.length());
    }

    /** A whole word, in any case. */
    boolean keyword(String word) {
        if (atEnd() || !text.regionMatches(true, position, word, 0, word.length())) {
            return false;
        }
        int end = position + word.length();
        return (end == text.length() || !(PathSyntax.isPart(text.codePointAt(end)) || text.charAt(end) == '.'))
                && skip(word.length());
    }

    Optional<JsonNode> literal() {
        if (atEnd()) {
            return Optional.empty();
        }
        char first = text.charAt(position);
        if (first == '\'' || first == '"') {
            return Optional.of(TextNode.valueOf(quotedText(first)));
        }
        Matcher number = NUMBER.matcher(text).region(position, text.length());
        if (number.lookingAt()) {
            position = number.end();
            return Optional.of(numberNode(new BigDecimal(number.group())));
        }
        if (keyword("null")) {
            return Optional.of(NullNode.getInstance());
        }
        if (keyword("true")) {
            return Optional.of(BooleanNode.TRUE);
        }
        return keyword("false") ? Optional.of(BooleanNode.FALSE) : Optional.empty();
    }

    /** Names joined by dots. After the first, one may start with a digit, as an index into a JSON array does. */
    List<String> path(String expected) {
        if (atEnd() || !(PathSyntax.isStart(text.codePointAt(position)) || text.charAt(position) == '`')) {
            throw mistake(expected);
        }
        List<String> names = new ArrayList<>();
        do {
            names.add(text.startsWith("`", position) ? quotedName() : plainName());
            budget.checkPath(names.size());
        } while (text.startsWith(".", position) && skip(1));
        return names;
    }

    PlinthException mistake(String expected) {
        String found = atEnd() ? "the end" : Json.excerpt(TextNode.valueOf(text.substring(position)));
        return ErrorCode.INVALID_FILTER
                .because("The filter needs " + expected + " at position " + (position + 1) + ", but has " + found + ".")
                .with("position", position + 1);
    }

    private static JsonNode numberNode(BigDecimal number) {
        return number.scale() == 0 && number.precision() < 19
                ? LongNode.valueOf(number.longValue())
                : DecimalNode.valueOf(number);
    }

    private boolean skip(int count) {
        position += count;
        return true;
    }

    private String plainName() {
        int start = position;
        while (position < text.length() && PathSyntax.isPart(text.codePointAt(position))) {
            position += Character.charCount(text.codePointAt(position));
        }
        if (position == start) {
            throw mistake("a name after the dot");
        }
        return text.substring(start, position);
    }

    private String quotedName() {
        int start = position;
        do {
            int close = text.indexOf('`', position + 1);
            if (close < 0) {
                throw mistake("a name with its closing backtick");
            }
            position = close + 1;
        } while (text.startsWith("`", position));
        return text.substring(start + 1, position - 1).replace("``", "`");
    }

    /** A backslash escapes a quote or a backslash; before anything else it is itself. */
    private String quotedText(char quote) {
        StringBuilder value = new StringBuilder();
        for (int index = position + 1; index < text.length(); index++) {
            char next = text.charAt(index);
            if (next == quote) {
                position = index + 1;
                return value.toString();
            }
            boolean escapes = next == '\\' && index + 1 < text.length() && "'\"\\".indexOf(text.charAt(index + 1)) >= 0;
            value.append(escapes ? text.charAt(++index) : next);
        }
        throw mistake("text with its closing quote (write a backslash as \\\\)");
    }
}
