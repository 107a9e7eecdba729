package dev.plinth.core.contract.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.records.Rendering;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The searches that the query engine answers, each as its caller. */
public final class SearchContract {
    public static final Endpoint<OfTable, Answer> SEARCH =
            Endpoint.read("query.search", OfTable.class, Answer.class).asCancellable();
    public static final Endpoint<OfTables, Answer> SEARCH_ALL =
            Endpoint.read("query.search.all", OfTables.class, Answer.class).asCancellable();

    /** Writes the vectors of existing records, all or none. */
    public static final Endpoint<Store, Stored> STORE =
            Endpoint.of("query.search.store", Store.class, Stored.class).waiting(Duration.ofMinutes(10));

    public static final Endpoint<OfIndex, Answer> STATUS =
            Endpoint.read("query.search.status", OfIndex.class, Answer.class);

    /** Answers with the status. */
    public static final Endpoint<OfIndex, Answer> REBUILD =
            Endpoint.of("query.search.rebuild", OfIndex.class, Answer.class);

    /** Answers with the status. */
    public static final Endpoint<OfIndex, Answer> PREWARM =
            Endpoint.read("query.search.prewarm", OfIndex.class, Answer.class).waiting(Duration.ofMinutes(10));

    public static final Endpoint<Trial, Recall> RECALL =
            Endpoint.read("query.search.recall", Trial.class, Recall.class).waiting(Duration.ofMinutes(10));

    private SearchContract() {}

    public record OfTable(Scope scope, String table, Search search, Rendering rendering) {}

    public record OfTables(Scope scope, List<String> tables, Search search, Rendering rendering) {}

    /** @param json the whole body, as the API gives it */
    public record Answer(byte[] json) {}

    /** @param batch whether a refusal should name the item that caused it */
    public record Store(Scope scope, String table, @Nullable String column, List<Item> items, boolean batch) {}

    public record Item(String recordId, JsonNode vector) {}

    public record Stored(int dimensions) {}

    /** @param column null for every index of the table */
    public record OfIndex(
            Scope scope, String table, @Nullable String column) {}

    /** @param vectors none for a sample of the table's own */
    public record Trial(OfIndex index, List<JsonNode> vectors, int limit, IndexContract.Effort effort) {}

    /** The times are those of the median query. */
    public record Recall(double recall, double annMs, double exactMs, int queries) {}
}
