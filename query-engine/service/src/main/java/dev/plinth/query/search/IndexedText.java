package dev.plinth.query.search;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column's value as the text that is indexed, embedded and highlighted. */
final class IndexedText {
    private static final Pattern TAG = Pattern.compile("<[a-zA-Z/!][^<>]*+>|&nbsp;");
    private static final Map<String, String> ENTITIES =
            Map.of("&lt;", "<", "&gt;", ">", "&quot;", "\"", "&#39;", "'", "&amp;", "&");
    private static final Pattern ENTITY = Pattern.compile(String.join("|", ENTITIES.keySet()));

    private IndexedText() {}

    static String plain(Column column, @Nullable Object value) {
        String text = value instanceof String given && !column.encrypted() ? given : "";
        return column.type() == ColumnType.RICHTEXT
                ? ENTITY.matcher(TAG.matcher(text).replaceAll(" "))
                        .replaceAll(entity -> ENTITIES.getOrDefault(entity.group(), ""))
                : text;
    }
}
