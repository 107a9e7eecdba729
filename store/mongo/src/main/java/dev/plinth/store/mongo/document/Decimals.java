package dev.plinth.store.mongo.document;

import dev.plinth.core.condition.Comparison;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;
import org.bson.types.Decimal128;

/** Exact numbers as MongoDB holds them, which is to 34 significant digits. Nothing is rounded on its way in. */
public final class Decimals {
    public static final int DIGITS = 34;

    private Decimals() {}

    /** Empty when the number has too many digits. */
    public static Optional<Decimal128> exactly(BigDecimal number) {
        BigDecimal rounded = number.round(MathContext.DECIMAL128);
        return rounded.compareTo(number) == 0 ? Optional.of(new Decimal128(rounded)) : Optional.empty();
    }

    /** A bound that splits all stored numbers as the given one does, for a comparison other than equality. */
    public static Decimal128 bound(BigDecimal number, Comparison comparison) {
        boolean down = comparison == Comparison.GREATER || comparison == Comparison.LESS_OR_EQUAL;
        return new Decimal128(number.round(new MathContext(DIGITS, down ? RoundingMode.FLOOR : RoundingMode.CEILING)));
    }

    /** By way of text, since the driver refuses the negative zero that arithmetic can give. */
    public static BigDecimal read(Number stored) {
        BigDecimal number = new BigDecimal(stored.toString());
        return number.scale() < 0 ? number.setScale(0, RoundingMode.UNNECESSARY) : number;
    }
}
