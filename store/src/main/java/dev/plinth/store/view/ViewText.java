package dev.plinth.store.view;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A view's SQL as tokens, without its comments. Only what can be read with certainty is accepted, so that the server
 * cannot take the text differently: one statement, balanced, with plain strings and no parameters.
 */
public record ViewText(List<Token> tokens) {
    private static final int LONGEST = 100_000;
    private static final Pattern TOKEN = Pattern.compile(
            "(?<space>\\s++|--[^\\n\\r]*+|/\\*.*?\\*/)|(?<quoted>(?:\"[^\"]*+\")++|(?:`[^`]*+`)++)|(?<text>(?:'[^']*+')++)"
                    + "|(?<word>[\\p{L}_][\\p{L}\\p{N}\\p{M}_]*+)|(?<other>\\d++(?:\\.\\d++)?(?:[eE][+-]?\\d++)?|[^'\"`$\\\\\\x00])",
            Pattern.DOTALL);

    public enum Kind {
        SPACE,
        WORD,
        QUOTED_NAME,
        TEXT,
        OTHER
    }

    /** @param text as written, except that a quoted name is without its quotes */
    public record Token(Kind kind, String text) {
        public boolean isName() {
            return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
        }

        /** Whether this is the given keyword or symbol. */
        public boolean is(String syntax) {
            return (kind == Kind.WORD || kind == Kind.OTHER) && text.equalsIgnoreCase(syntax);
        }

        public boolean names(String name) {
            return isName() && fold(text).equals(fold(name));
        }
    }

    public static ViewText of(String sql) {
        if (sql.length() > LONGEST) {
            throw refusal("is longer than " + LONGEST + " characters");
        }
        List<Token> tokens = new ArrayList<>();
        Matcher next = TOKEN.matcher(sql);
        for (int position = 0; position < sql.length(); position = next.end()) {
            if (!next.region(position, sql.length()).lookingAt()) {
                throw refusal("has an unclosed quote, a $ or a backslash at position " + (position + 1));
            }
            tokens.add(token(next));
        }
        while (!tokens.isEmpty()
                && (tokens.getLast().kind() == Kind.SPACE || tokens.getLast().is(";"))) {
            tokens.removeLast();
        }
        check(tokens);
        return new ViewText(List.copyOf(tokens));
    }

    /** Names in a view ignore the case of ASCII letters, quoted or not. */
    public static String fold(String name) {
        char[] letters = name.toCharArray();
        for (int index = 0; index < letters.length; index++) {
            letters[index] = letters[index] < 128 ? Character.toLowerCase(letters[index]) : letters[index];
        }
        return new String(letters);
    }

    /** The tokens that are not space. */
    public List<Token> significant() {
        return tokens.stream().filter(token -> token.kind() != Kind.SPACE).toList();
    }

    /** The SQL with every use of one name spelled as another. */
    public String renaming(String from, String to) {
        return tokens.stream()
                .map(token -> token.names(from)
                        ? quoted(to)
                        : token.kind() == Kind.QUOTED_NAME ? quoted(token.text()) : token.text())
                .collect(joining());
    }

    public static PlinthException refusal(String reason) {
        return ErrorCode.INVALID_SCHEMA.because("The view's SQL " + reason + ".");
    }

    private static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    private static Token token(Matcher match) {
        String text = match.group();
        if (match.group("space") != null) {
            return new Token(Kind.SPACE, text.isBlank() ? text : " ");
        }
        if (match.group("quoted") != null) {
            String quote = text.substring(0, 1);
            return new Token(
                    Kind.QUOTED_NAME, text.substring(1, text.length() - 1).replace(quote + quote, quote));
        }
        return new Token(
                match.group("text") != null ? Kind.TEXT : match.group("word") != null ? Kind.WORD : Kind.OTHER, text);
    }

    private static void check(List<Token> tokens) {
        Token first = tokens.stream()
                .filter(token -> token.kind() != Kind.SPACE && !token.is("("))
                .findFirst()
                .orElse(new Token(Kind.SPACE, ""));
        if (!(first.is("select") || first.is("with")) || tokens.stream().anyMatch(token -> token.is(";"))) {
            throw refusal("must be one SELECT");
        }
        int depth = 0;
        Token previous = first;
        for (Token token : tokens) {
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            if (depth < 0 || (previous.is("/") && token.is("*"))) {
                throw refusal("has an unbalanced parenthesis or an unclosed comment");
            }
            if (token.kind() == Kind.TEXT && previous.is("e")) {
                throw refusal("may not use E'…' strings");
            }
            previous = token;
        }
    }
}
