package dev.plinth.store.view;

import dev.plinth.core.schema.Column;
import dev.plinth.store.read.Reader;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** Runs the SQL that admins write. It can read only its sources, write nothing, and call nothing that looks outside its arguments. */
public interface SqlViews {
    /**
     * Vets a view and gives the columns of its result. It reads no table, so they need not exist yet. Blocks. Refuses
     * with {@code UNKNOWN_FIELD} what names something missing, and with {@code INVALID_SCHEMA} anything else.
     */
    List<Column> describe(SqlView view);

    /**
     * Lets the work read {@link SqlView#RESULT} beside the real tables. Blocks.
     *
     * @param columns as described for this view, though a text column may be declared a UUID
     */
    <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work);
}
