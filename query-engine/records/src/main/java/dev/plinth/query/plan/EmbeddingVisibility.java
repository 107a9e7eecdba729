package dev.plinth.query.plan;

import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;

/** An embedding reveals its source text, so it is readable only in the rows where that text is readable. */
public final class EmbeddingVisibility {
    private EmbeddingVisibility() {}

    /** As {@link FieldAccess#readable(Column)}, for any column. */
    public static Condition readable(FieldAccess fields, Table table, Column column) {
        Condition readable = fields.readable(column);
        VectorOptions.Embed embed = VectorOptions.of(column).embed();
        if (embed != null) {
            for (String source : embed.from()) {
                readable = Condition.and(
                        readable, fields.readable(table.column(source).orElseThrow()));
            }
        }
        return readable;
    }
}
