package dev.plinth.store.mongo.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.store.mongo.document.Cells;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.schema.Conversion;
import java.math.BigDecimal;
import java.time.Instant;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Carries out a {@link Conversion} on documents, whose field has the column's new name and its old type. */
record ValueConversion(Conversion conversion) {
    private static final int MOST_PLAIN_DIGITS = 15;

    boolean accepts(Document document) {
        Object value = value(document);
        return value == null
                || (conversion.accepts(text(value))
                        && (conversion.to().kind() != ValueKind.DECIMAL
                                || Cells.fits(new BigDecimal(text(value).strip()))));
    }

    void apply(Document document) {
        Object value = value(document);
        RowDocuments.put(
                document, conversion.to(), value == null || conversion.isImpossible() ? null : converted(value));
    }

    private @Nullable Object converted(Object value) {
        return conversion.to().kind() == ValueKind.JSON && conversion.from().kind() != ValueKind.TEXT
                ? Values.toJson(conversion.from(), value)
                : conversion.valueOf(text(value));
    }

    private @Nullable Object value(Document document) {
        return Cells.decode(conversion.from(), document.get(MongoNames.field(conversion.to())));
    }

    private String text(Object value) {
        return switch (value) {
            case String text -> text;
            case Boolean flag when conversion.to().kind().isNumeric() -> flag ? "1" : "0";
            case BigDecimal number -> number.toPlainString();
            case Double number -> {
                BigDecimal digits = BigDecimal.valueOf(number).stripTrailingZeros();
                yield digits.precision() - digits.scale() <= MOST_PLAIN_DIGITS && digits.scale() < 0
                        ? digits.toPlainString()
                        : digits.toString();
            }
            case Instant time -> Values.toJson(conversion.from(), time).textValue();
            case JsonNode json when json.isTextual() && conversion.to().kind() != ValueKind.CHOICES -> json.textValue();
            case float[] vector -> Integer.toString(vector.length);
            default -> value.toString();
        };
    }
}
