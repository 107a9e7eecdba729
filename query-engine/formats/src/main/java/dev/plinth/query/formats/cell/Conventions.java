package dev.plinth.query.formats.cell;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.transfer.FileHints.DateOrder;
import dev.plinth.core.contract.transfer.FileHints.DecimalMark;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.query.formats.read.TabularFile;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one column writes its numbers and dates. Null where neither the sender nor the file says. */
public record Conventions(
        @Nullable DecimalMark decimal,
        @Nullable DateOrder dateOrder,
        boolean dateOrderStated,
        TabularFile.Typing typing) {
    /** The number in plain notation; empty when the text is none. */
    Optional<String> number(String text) {
        NumberLiteral spelling = NumberLiteral.of(text);
        if (decimal != null && spelling.isNumber()) {
            String plain = spelling.with(decimal);
            if (plain == null) {
                throw unsettled(
                        text,
                        "does not use the decimal " + decimal.name().toLowerCase(Locale.ROOT)
                                + " that the column does. Write all its numbers one way");
            }
            return Optional.of(plain);
        }
        if (spelling.isAmbiguous() && (text.contains(",") || typing == TabularFile.Typing.SPELLED_WITH_SEMICOLONS)) {
            throw unsettled(
                    text,
                    "could be " + spelling.withPoint() + " or " + spelling.withComma()
                            + ". Give decimal=point or decimal=comma");
        }
        return Optional.ofNullable(spelling.withPoint() != null ? spelling.withPoint() : spelling.withComma());
    }

    /** The date, and its time if it has one, in ISO 8601; empty when the text is none. */
    Optional<String> date(String text) {
        if (DateLiteral.isUtcInstant(text)) {
            return Optional.of(text);
        }
        return DateLiteral.of(text).flatMap(spelling -> day(spelling, text).map(day -> day + spelling.time()));
    }

    private Optional<LocalDate> day(DateLiteral spelling, String text) {
        if (spelling.form() == DateLiteral.Form.EVIDENT) {
            return spelling.in(DateOrder.YMD);
        }
        if (spelling.form() == DateLiteral.Form.SHORT_YEAR && !dateOrderStated) {
            throw unsettled(text, "has no year of four digits. Give dateOrder=dmy, dateOrder=mdy or dateOrder=ymd");
        }
        if (dateOrder != null) {
            String order = dateOrder.name().toLowerCase(Locale.ROOT);
            return Optional.of(spelling.in(dateOrder)
                    .orElseThrow(() ->
                            unsettled(text, "is no date in the order " + order + " that the column uses (dateOrder)")));
        }
        Optional<LocalDate> dayFirst = spelling.in(DateOrder.DMY);
        Optional<LocalDate> monthFirst = spelling.in(DateOrder.MDY);
        if (spelling.form() != DateLiteral.Form.DOTTED
                && dayFirst.isPresent()
                && monthFirst.isPresent()
                && !dayFirst.equals(monthFirst)) {
            throw unsettled(
                    text,
                    "could be " + dayFirst.get() + " or " + monthFirst.get() + ". Give dateOrder=dmy or dateOrder=mdy");
        }
        return dayFirst.or(() -> monthFirst);
    }

    private static PlinthException unsettled(String text, String why) {
        return ErrorCode.INVALID_FILE.because(Json.excerpt(TextNode.valueOf(text)) + " " + why + ".");
    }
}
