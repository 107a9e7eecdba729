package dev.plinth.store.mongo.schema;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.MongoTypes;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.schema.Conversion;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Carries out a {@link Conversion} on documents, whose field has the column's new name and its old type. */
record ValueConversion(Conversion conversion) {
    boolean accepts(Document document) {
        Object value = value(document);
        if (value == null) {
            return true;
        }
        return conversion.accepts(conversion.textOf(value))
                && (conversion.to().kind() != ValueKind.DECIMAL
                        || MongoTypes.fits(requireNonNull(conversion.convert(value))));
    }

    void apply(Document document) {
        Object value = value(document);
        RowDocuments.put(
                document,
                conversion.to(),
                value == null || conversion.isImpossible() ? null : conversion.convert(value));
    }

    private @Nullable Object value(Document document) {
        return MongoTypes.decode(conversion.from(), document.get(MongoNames.field(conversion.to())));
    }
}
