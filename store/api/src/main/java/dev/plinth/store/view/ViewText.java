package dev.plinth.store.view;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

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

    /** Words a refusal of some SQL. */
    @FunctionalInterface
    public interface Refusal {
        /** @param reason completes "The SQL …" */
        PlinthException because(String reason);
    }

    public static ViewText of(String sql) {
        List<ViewText> statements = statements(sql, ViewText::refusal);
        if (statements.size() != 1 || !statements.getFirst().beginsWith("select", "with")) {
            throw refusal("must be one SELECT");
        }
        return statements.getFirst();
    }

    /** Splits SQL at its semicolons, leaving out the statements that are empty. */
    public static List<ViewText> statements(String sql, Refusal refusal) {
        if (sql.length() > LONGEST) {
            throw refusal.because("is longer than " + LONGEST + " characters");
        }
        List<List<Token>> statements = new ArrayList<>(List.of(new ArrayList<>()));
        Matcher next = TOKEN.matcher(sql);
        for (int position = 0; position < sql.length(); position = next.end()) {
            if (!next.region(position, sql.length()).lookingAt()) {
                throw refusal.because("has an unclosed quote, a $ or a backslash at position " + (position + 1));
            }
            Token token = token(next);
            if (token.is(";")) {
                statements.add(new ArrayList<>());
            } else {
                statements.getLast().add(token);
            }
        }
        return statements.stream()
                .map(tokens -> checked(tokens, refusal))
                .filter(text -> !text.tokens().isEmpty())
                .toList();
    }

    public boolean beginsWith(String... keywords) {
        return significant().stream()
                .filter(token -> !token.is("("))
                .limit(1)
                .anyMatch(first -> Stream.of(keywords).anyMatch(first::is));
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

    public static PlinthException refusal(String reason) {
        return ErrorCode.INVALID_SCHEMA.because("The view's SQL " + reason + ".");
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

    private static ViewText checked(List<Token> tokens, Refusal refusal) {
        while (!tokens.isEmpty() && tokens.getLast().kind() == Kind.SPACE) {
            tokens.removeLast();
        }
        int depth = 0;
        Token previous = new Token(Kind.SPACE, "");
        for (Token token : tokens) {
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            if (depth < 0 || (previous.is("/") && token.is("*"))) {
                throw refusal.because("has an unbalanced parenthesis or an unclosed comment");
            }
            if (token.kind() == Kind.TEXT && previous.is("e")) {
                throw refusal.because("may not use E'…' strings");
            }
            previous = token;
        }
        return new ViewText(List.copyOf(tokens));
    }
}
