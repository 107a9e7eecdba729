package dev.plinth.launcher.monitoring;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes the values out of a statement's text. Most values are parameters and never in the text, but defaults, long
 * lists on MySQL and an admin's own SQL hold them as literals.
 */
final class SqlText {
    private static final int LONGEST = 2_000;

    /** Where the dialects disagree about the end of a string or a comment, all the rest is left out. */
    private static final Pattern TOKEN = Pattern.compile("""
            (?<kept> "[^"]*+" | \\$\\d++ | [\\p{L}_][\\p{L}\\w$]*+ )
            | (?<literal> '[^'\\\\]*+' | \\d[\\w.]*+ )
            | (?: ['`$] | -- | /\\* | \\#(?!>) ) .*+""", Pattern.COMMENTS | Pattern.DOTALL);

    private SqlText() {}

    /** For example, {@code WHERE "age" > 18 AND name = 'Ann'} becomes {@code WHERE "age" > ? AND name = ?}. */
    static String withoutValues(String sql) {
        return TOKEN.matcher(sql.substring(0, Math.min(sql.length(), LONGEST))).replaceAll(token -> {
            if (token.group("kept") != null) {
                return Matcher.quoteReplacement(token.group());
            }
            return token.group("literal") != null ? "?" : "...";
        });
    }
}
