package dev.plinth.vector.source;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.contract.search.SourceContract.Columns;
import dev.plinth.core.contract.search.SourceContract.Fetch;
import dev.plinth.core.contract.search.SourceContract.Row;
import dev.plinth.core.contract.search.SourceContract.Rows;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Fetches rows from the query engine by their keys, and asks again for those that did not fit in an answer. */
public final class RowFetcher {
    private RowFetcher() {}

    /** Hands over the present state of each row, a page at a time. Small rows come in the order of the keys. Blocks. */
    public static void fetch(Bus bus, Columns columns, List<String> keys, Consumer<List<Row>> pages) {
        for (List<String> rest = keys; !rest.isEmpty(); ) {
            Rows answer = bus.call(SourceContract.FETCH, new Fetch(columns, rest, true))
                    .await();
            Map<String, Row> rows = new LinkedHashMap<>();
            rest.forEach(key -> rows.put(key, Row.gone(key)));
            answer.rows().forEach(row -> rows.put(row.key(), row));
            rest = requireNonNullElse(answer.unread(), List.of());
            rest.forEach(rows::remove);
            pages.accept(List.copyOf(rows.values()));
        }
    }
}
