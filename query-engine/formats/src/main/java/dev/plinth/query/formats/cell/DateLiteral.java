package dev.plinth.query.formats.cell;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.transfer.FileHints.DateOrder;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A date as people write it, with or without a time.
 *
 * @param numbers its three numbers in the order written, or year, month and day when the spelling settles the order
 * @param time in ISO 8601 from the {@code T} on, or empty
 */
record DateLiteral(Form form, int[] numbers, String time) {
    private static final String TIME =
            "(?:(?:T|,? +)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?([AP]M)? ?(?:Z|(?:UTC|GMT)?([+-]\\d\\d(?::?\\d\\d)?)?))?";
    private static final String UTC_LAYOUT = "0000-00-00T00:00:00.000Z";
    private static final int FIRST_TIME_GROUP = 4;
    private static final int DIGITS_BESIDE_A_MONTH = 5;
    private static final Pattern NUMERIC = spelling("(\\d{4}|\\d\\d?)[-/.] ?(\\d\\d?)[-/.] ?(\\d{4}|\\d\\d?)");
    private static final Pattern DAY_FIRST =
            spelling("(?:[A-Z]{3,9}, )?(\\d\\d?)(?:st|nd|rd|th|\\.)?[ -]([A-Z]{3,9})[.,]?[ -](\\d{4})");
    private static final Pattern MONTH_FIRST =
            spelling("(?:[A-Z]{3,9},? )?([A-Z]{3,9})\\.? (\\d\\d?)(?:st|nd|rd|th)?,? (\\d{4})");

    /** As in POSIX, two digits stand for a year from 1969 to 2068. */
    private static final int FIRST_SHORT_YEAR = 69;

    enum Form {
        /** The year comes first, or the month is a word. */
        EVIDENT,
        /** {@code 03.04.2024}, which is day first wherever it is written. */
        DOTTED,
        /** {@code 03/04/2024} */
        YEAR_LAST,
        /** {@code 03/04/24}, in which any of the three may be the year. */
        SHORT_YEAR
    }

    /** @param text as {@link CellText#tidy} leaves it */
    static Optional<DateLiteral> of(String text) {
        if (text.length() < 6 || !Character.isLetterOrDigit(text.charAt(0))) {
            return Optional.empty();
        }
        Matcher parts = NUMERIC.matcher(text);
        if (parts.matches()) {
            return numeric(parts, text.charAt(parts.end(1)));
        }
        // Most text is no date, and counting its digits says so far sooner than the patterns do.
        if (text.chars()
                        .filter(character -> character >= '0' && character <= '9')
                        .count()
                < DIGITS_BESIDE_A_MONTH) {
            return Optional.empty();
        }
        if (parts.usePattern(DAY_FIRST).matches()) {
            return named(parts, parts.group(2), parts.group(1));
        }
        return parts.usePattern(MONTH_FIRST).matches()
                ? named(parts, parts.group(1), parts.group(2))
                : Optional.empty();
    }

    /** Whether the text is laid out as an export writes a time, which needs no respelling. */
    static boolean isUtcInstant(String text) {
        if (text.length() != UTC_LAYOUT.length()) {
            return false;
        }
        for (int index = 0; index < text.length(); index++) {
            char character = text.charAt(index);
            if (UTC_LAYOUT.charAt(index) != (character >= '0' && character <= '9' ? '0' : character)) {
                return false;
            }
        }
        return true;
    }

    /** The day that it is in this order, if there is such a day. */
    Optional<LocalDate> in(DateOrder order) {
        return switch (form == Form.EVIDENT ? DateOrder.YMD : order) {
            case YMD -> day(numbers[0], numbers[1], numbers[2]);
            case DMY -> day(numbers[2], numbers[1], numbers[0]);
            case MDY -> day(numbers[2], numbers[0], numbers[1]);
        };
    }

    private Optional<LocalDate> day(int written, int month, int day) {
        int year = form != Form.SHORT_YEAR ? written : written + (written < FIRST_SHORT_YEAR ? 2000 : 1900);
        return year >= 1
                        && month >= 1
                        && month <= 12
                        && YearMonth.of(year, month).isValidDay(day)
                ? Optional.of(LocalDate.of(year, month, day))
                : Optional.empty();
    }

    private static Optional<DateLiteral> numeric(Matcher parts, char separator) {
        Form form;
        if (parts.group(1).length() == 4) {
            form = Form.EVIDENT;
        } else if (parts.group(3).length() == 4) {
            form = separator == '.' ? Form.DOTTED : Form.YEAR_LAST;
        } else {
            form = Form.SHORT_YEAR;
        }
        int[] numbers = {
            Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3))
        };
        return time(parts).map(time -> new DateLiteral(form, numbers, time));
    }

    private static Optional<DateLiteral> named(Matcher parts, String monthName, String day) {
        String name = monthName.toUpperCase(Locale.ROOT);
        return Arrays.stream(Month.values())
                .filter(month -> month.name().startsWith(name))
                .findFirst()
                .map(month -> new int[] {Integer.parseInt(parts.group(3)), month.getValue(), Integer.parseInt(day)})
                .flatMap(numbers -> time(parts).map(time -> new DateLiteral(Form.EVIDENT, numbers, time)));
    }

    /** Empty when the clock shows no such time. */
    private static Optional<String> time(Matcher parts) {
        if (parts.group(FIRST_TIME_GROUP) == null) {
            return Optional.of("");
        }
        int hour = Integer.parseInt(parts.group(FIRST_TIME_GROUP));
        String minute = parts.group(FIRST_TIME_GROUP + 1);
        String second = requireNonNullElse(parts.group(FIRST_TIME_GROUP + 2), "00");
        String fraction = parts.group(FIRST_TIME_GROUP + 3);
        String half = parts.group(FIRST_TIME_GROUP + 4);
        if (hour > (half == null ? 23 : 12) || minute.charAt(0) > '5' || second.charAt(0) > '5') {
            return Optional.empty();
        }
        if (half != null) {
            hour = hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
        }
        return Optional.of(
                (hour < 10 ? "T0" : "T") + hour + ":" + minute + ":" + second + (fraction == null ? "" : "." + fraction)
                        + requireNonNullElse(parts.group(FIRST_TIME_GROUP + 5), "Z"));
    }

    private static Pattern spelling(String date) {
        return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
    }
}
