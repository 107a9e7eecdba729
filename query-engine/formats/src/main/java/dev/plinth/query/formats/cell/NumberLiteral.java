package dev.plinth.query.formats.cell;

import dev.plinth.core.contract.transfer.FileHints.DecimalMark;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it: {@code 1234.5}, {@code 1.234,5}, {@code 1 234}. Each reading is in plain notation, and
 * null when the text is no number with that decimal mark.
 */
record NumberLiteral(@Nullable String withPoint, @Nullable String withComma) {
    private static final NumberLiteral NONE = new NumberLiteral(null, null);
    private static final Pattern POINT = notation("\\.", ",");
    private static final Pattern COMMA = notation(",", "\\.");

    /** @param text as {@link CellText#tidy} leaves it */
    static NumberLiteral of(String text) {
        int digits = 0;
        for (int index = 0; index < text.length(); index++) {
            char character = text.charAt(index);
            if (character >= '0' && character <= '9') {
                digits++;
            } else if ("+-., '’eE".indexOf(character) < 0) {
                return NONE;
            }
        }
        if (digits == 0) {
            return NONE;
        }
        int point = text.indexOf('.');
        int decimals = text.length() - point - 1;
        // The commonest fraction needs no pattern: only before three digits could its point be grouping them.
        if (digits == text.length() - 1 && point > 0 && decimals != 0 && decimals != 3) {
            return new NumberLiteral(text, null);
        }
        return digits == text.length()
                ? new NumberLiteral(text, text)
                : new NumberLiteral(read(text, POINT, '.'), read(text, COMMA, ','));
    }

    boolean isNumber() {
        return withPoint != null || withComma != null;
    }

    /** Whether it is two different numbers, as {@code 1,234} is. */
    boolean isAmbiguous() {
        return withPoint != null && withComma != null && !withPoint.equals(withComma);
    }

    @Nullable
    String with(DecimalMark mark) {
        return mark == DecimalMark.POINT ? withPoint : withComma;
    }

    private static @Nullable String read(String text, Pattern notation, char mark) {
        if (!notation.matcher(text).matches()) {
            return null;
        }
        StringBuilder plain = new StringBuilder(text.length());
        for (int index = 0; index < text.length(); index++) {
            char character = text.charAt(index);
            if (character == mark) {
                plain.append('.');
            } else if ("., '’".indexOf(character) < 0) {
                plain.append(character);
            }
        }
        return plain.toString();
    }

    private static Pattern notation(String mark, String grouping) {
        String whole = "(?:\\d++|[1-9]\\d{0,2}([" + grouping + " '’])\\d{3}(?:\\1\\d{3})*+)";
        return Pattern.compile("[+-]?(?:" + whole + "(?:" + mark + "\\d++)?|" + mark + "\\d++)(?:[eE][+-]?\\d{1,3})?");
    }
}
