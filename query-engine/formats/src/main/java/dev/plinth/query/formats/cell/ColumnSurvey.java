package dev.plinth.query.formats.cell;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.transfer.FileHints.DateOrder;
import dev.plinth.core.contract.transfer.FileHints.DecimalMark;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.query.formats.read.FileRow;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the cells of one column have in common: the narrowest type that holds them all, and how they are written. */
public final class ColumnSurvey {
    /** No number, date or UUID is written longer than this. */
    private static final int LONGEST_SPELLING = 64;

    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    /** Postal codes, telephone numbers, addresses and part numbers, which would lose something as numbers. */
    private static final Pattern CODE =
            Pattern.compile("\\+.*|-?0\\d.*|\\d{19,}|\\d+( \\d+)+|\\d+(\\.\\d+){3}|\\d+[eE]\\d+");

    private static final List<ColumnType> NUMBERS =
            List.of(ColumnType.INT, ColumnType.BIGINT, ColumnType.DECIMAL, ColumnType.FLOAT);
    private static final List<ColumnType> TIMES = List.of(ColumnType.DATE, ColumnType.DATETIME);
    private static final int INT_DIGITS = 9;

    private final boolean typed;
    private final Map<ColumnType, Long> counts = new EnumMap<>(ColumnType.class);
    private long filled;
    private int longest;
    private @Nullable Sighting firstText;
    private @Nullable DecimalMark decimal;
    private @Nullable DateOrder dateOrder;

    /** A cell and its line. */
    public record Sighting(long line, JsonNode cell) {}

    ColumnSurvey(boolean typed) {
        this.typed = typed;
    }

    void observe(JsonNode cell, long line) {
        if (!FileRow.isFilled(cell)) {
            return;
        }
        filled++;
        longest = Math.max(longest, cell.isTextual() ? cell.textValue().length() : 0);
        ColumnType type = typeOf(cell);
        if (type != null) {
            counts.merge(type, 1L, Long::sum);
        }
        if (type == ColumnType.TEXT && firstText == null) {
            firstText = new Sighting(line, cell);
        }
    }

    public boolean isEmpty() {
        return filled == 0;
    }

    /** The length of the longest text. */
    public int longest() {
        return longest;
    }

    public ColumnType type() {
        Set<ColumnType> seen = counts.keySet();
        if (seen.size() == 1) {
            return seen.iterator().next();
        }
        for (List<ColumnType> widening : List.of(NUMBERS, TIMES)) {
            if (!seen.isEmpty() && widening.containsAll(seen)) {
                return Collections.max(seen, Comparator.comparingInt(widening::indexOf));
            }
        }
        return seen.contains(ColumnType.JSON) ? ColumnType.JSON : ColumnType.TEXT;
    }

    /** The first of the few cells that keep a column of numbers or dates from being one. */
    public Optional<Sighting> spoiler() {
        long texts = counts.getOrDefault(ColumnType.TEXT, 0L);
        return Optional.ofNullable(firstText).filter(_ -> texts * 5 <= filled);
    }

    /** As shown by the first number that can be read only one way. */
    Optional<DecimalMark> decimal() {
        return Optional.ofNullable(decimal);
    }

    /** As shown by the first date that can be read only one way. */
    Optional<DateOrder> dateOrder() {
        return Optional.ofNullable(dateOrder);
    }

    /** Null for a cell that fits any type. */
    private @Nullable ColumnType typeOf(JsonNode cell) {
        if (cell.isTextual()) {
            return cell.textValue().length() > LONGEST_SPELLING
                    ? ColumnType.TEXT
                    : typeOf(CellText.tidy(cell.textValue()));
        }
        if (cell.isNumber()) {
            return cell.isDouble() ? ColumnType.FLOAT : typeOf(cell.decimalValue());
        }
        return cell.isBoolean() ? ColumnType.BOOLEAN : ColumnType.JSON;
    }

    private @Nullable ColumnType typeOf(String text) {
        if (CellText.meansNoValue(text)) {
            return null;
        }
        if (DateLiteral.isUtcInstant(text)) {
            return ColumnType.DATETIME;
        }
        NumberLiteral number = NumberLiteral.of(text);
        if (number.isNumber()) {
            return typeOf(number, text);
        }
        if (!typed && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))) {
            return ColumnType.BOOLEAN;
        }
        return DateLiteral.of(text)
                .map(date -> typeOf(date, text))
                .orElseGet(() -> UUID_TEXT.matcher(text).matches() ? ColumnType.UUID : ColumnType.TEXT);
    }

    private ColumnType typeOf(NumberLiteral number, String text) {
        if (decimal == null && (number.withPoint() == null || number.withComma() == null)) {
            decimal = number.withPoint() == null ? DecimalMark.COMMA : DecimalMark.POINT;
        }
        if (typed || isCode(text)) {
            return ColumnType.TEXT;
        }
        if (text.indexOf('e') >= 0 || text.indexOf('E') >= 0) {
            return ColumnType.FLOAT;
        }
        String plain = number.withPoint() != null ? number.withPoint() : requireNonNull(number.withComma());
        return number.isAmbiguous() ? ColumnType.DECIMAL : typeOf(new BigDecimal(plain));
    }

    private ColumnType typeOf(DateLiteral date, String text) {
        if (date.form() == DateLiteral.Form.SHORT_YEAR && !text.contains("/")) {
            // As likely a version or a code as a date.
            return ColumnType.TEXT;
        }
        boolean dayFirst = date.in(DateOrder.DMY).isPresent();
        boolean monthFirst = date.in(DateOrder.MDY).isPresent();
        if (dateOrder == null && dayFirst != monthFirst && date.form() != DateLiteral.Form.SHORT_YEAR) {
            dateOrder = dayFirst ? DateOrder.DMY : DateOrder.MDY;
        }
        if (!dayFirst && !monthFirst && date.in(DateOrder.YMD).isEmpty()) {
            return ColumnType.TEXT;
        }
        return date.time().isEmpty() ? ColumnType.DATE : ColumnType.DATETIME;
    }

    private static ColumnType typeOf(BigDecimal number) {
        if (number.scale() != 0 || number.unscaledValue().bitLength() >= Long.SIZE) {
            return ColumnType.DECIMAL;
        }
        return number.precision() <= INT_DIGITS ? ColumnType.INT : ColumnType.BIGINT;
    }

    /** Most numbers are short and start with a digit that is not zero, which spares them the pattern. */
    private static boolean isCode(String text) {
        boolean plain = text.length() <= INT_DIGITS
                && text.charAt(0) > '0'
                && text.indexOf('.') == text.lastIndexOf('.')
                && text.indexOf(' ') < 0
                && text.indexOf('e') < 0
                && text.indexOf('E') < 0;
        return !plain && CODE.matcher(text).matches() && !isBigint(text);
    }

    private static boolean isBigint(String text) {
        return text.matches("[1-9]\\d{18}") && new BigInteger(text).bitLength() < Long.SIZE;
    }
}
