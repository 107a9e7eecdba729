package dev.plinth.query.search;

import dev.plinth.core.schema.Column;
import org.jspecify.annotations.Nullable;

/** A column's value as the text that is indexed, embedded and highlighted. */
final class IndexedText {

    private IndexedText() {}

    static String plain(Column column, @Nullable Object value) {
        return value instanceof String text && !column.encrypted()
                ? column.handler().searchableText(text)
                : "";
    }
}
