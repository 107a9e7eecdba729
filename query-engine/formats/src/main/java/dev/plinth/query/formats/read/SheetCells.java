package dev.plinth.query.formats.read;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.jspecify.annotations.Nullable;

/** A workbook's cells as its author sees them: a number shown as a date is a date, and a formula is its result. */
final class SheetCells {
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general");
    private static final long MILLISECONDS_A_DAY = Duration.ofDays(1).toMillis();
    private static final int LAST_SERIAL = 2_958_465;

    /** Spreadsheets count a 29 February 1900, which never was, as day 60. */
    private static final int FALSE_LEAP_DAY = 60;

    private final boolean countsFrom1904;
    private final Map<Integer, Shown> shownByFormat = new HashMap<>();

    private enum Shown {
        NUMBER,
        PADDED,
        DATE,
        TIME,
        DATE_AND_TIME
    }

    SheetCells(boolean countsFrom1904) {
        this.countsFrom1904 = countsFrom1904;
    }

    JsonNode read(@Nullable Cell cell) {
        if (cell == null) {
            return NullNode.getInstance();
        }
        return switch (cell.getValue()) {
            case null -> NullNode.getInstance();
            case Boolean truth -> BooleanNode.valueOf(truth);
            case BigDecimal number -> number(number, cell);
            case Object text -> TextNode.valueOf(SheetText.unescape(text.toString()));
        };
    }

    private JsonNode number(BigDecimal number, Cell cell) {
        Integer format = cell.getDataFormatId();
        Shown shown = format == null
                ? Shown.NUMBER
                : shownByFormat.computeIfAbsent(
                        format, _ -> shown(format, requireNonNullElse(cell.getDataFormatString(), "")));
        double value = number.doubleValue();
        if (shown == Shown.PADDED && value >= 0 && value < Long.MAX_VALUE && number.scale() == 0) {
            return TextNode.valueOf(("%0" + cell.getDataFormatString().length() + "d").formatted(number.longValue()));
        }
        if (shown != Shown.NUMBER && shown != Shown.PADDED && value >= 0 && value < LAST_SERIAL + 1) {
            return TextNode.valueOf(moment(value, shown));
        }
        // 1.1 may be stored as 1.1000000000000001.
        boolean hasBinaryNoise =
                number.scale() > 0 && number.precision() > SheetText.EXACT_DIGITS && Double.isFinite(value);
        return hasBinaryNoise ? DoubleNode.valueOf(value) : DecimalNode.valueOf(number);
    }

    private String moment(double serial, Shown shown) {
        long milliseconds = Math.round(serial * MILLISECONDS_A_DAY);
        if (shown == Shown.TIME) {
            Duration time = Duration.ofMillis(milliseconds);
            return String.format(
                    Locale.ROOT, "%02d:%02d:%02d", time.toHours(), time.toMinutesPart(), time.toSecondsPart());
        }
        LocalDate dayZero =
                countsFrom1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, serial < FALSE_LEAP_DAY ? 31 : 30);
        LocalDateTime moment = dayZero.atStartOfDay().plus(milliseconds, ChronoUnit.MILLIS);
        return shown == Shown.DATE && milliseconds % MILLISECONDS_A_DAY == 0
                ? moment.toLocalDate().toString()
                : moment.toString();
    }

    private static Shown shown(int formatId, String format) {
        // These built-in formats are East Asian dates, and a workbook does not spell them out.
        if (format.isEmpty() && ((formatId >= 27 && formatId <= 36) || (formatId >= 50 && formatId <= 58))) {
            return Shown.DATE;
        }
        if (format.matches("0{2,30}")) {
            return Shown.PADDED;
        }
        String codes = LITERALS.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
        boolean time = codes.contains("h") || codes.contains("s");
        if (codes.contains("y") || codes.contains("d") || codes.contains("mmm")) {
            return time ? Shown.DATE_AND_TIME : Shown.DATE;
        }
        return time ? Shown.TIME : Shown.NUMBER;
    }
}
