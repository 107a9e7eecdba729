package dev.plinth.core.contract.clusters;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.schema.KeywordSearch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An admin's clusterings of a table's vectors, which the query engine runs and keeps. */
public final class ClustersContract {
    public static final Endpoint<Run, Answer> RUN =
            Endpoint.of("query.clusters.run", Run.class, Answer.class).waiting(FitContract.LONGEST.plusSeconds(30));

    public static final Endpoint<OfTable, Answer> LIST =
            Endpoint.read("query.clusters.list", OfTable.class, Answer.class);

    public static final Endpoint<Named, Answer> GET = Endpoint.read("query.clusters.get", Named.class, Answer.class);

    public static final Endpoint<Named, Nothing> DELETE =
            Endpoint.of("query.clusters.delete", Named.class, Nothing.class);

    public static final Endpoint<Members, Page> MEMBERS =
            Endpoint.read("query.clusters.members", Members.class, Page.class);

    /** Places vectors, and stores nothing. */
    public static final Endpoint<Assign, Answer> ASSIGN =
            Endpoint.read("query.clusters.assign", Assign.class, Answer.class);

    /** Published when a clustering is saved or deleted. */
    public static final Topic<Nothing> CHANGED = new Topic<>("query.clusters.changed", Nothing.class);

    private ClustersContract() {}

    /** @param json the whole body, as the API gives it */
    public record Answer(byte[] json) {}

    public record OfTable(Scope scope, String table) {}

    public record Named(OfTable of, String name) {}

    /**
     * @param filter in either form, as it was written
     * @param sample null for the algorithm's usual size
     * @param assignments whether the answer gives the cluster of each row of the sample
     */
    public record Run(
            OfTable of,
            @Nullable String column,
            Algorithm algorithm,
            @Nullable String filter,
            @Nullable Integer sample,
            int seed,
            Tags tags,
            boolean assignments,
            @Nullable Saving saving) {}

    /**
     * @param from null for the columns that the vectors are embedded from, or else those of the keyword index
     * @param language null for that of the keyword index, or else English
     */
    public record Tags(@Nullable List<String> from, KeywordSearch.@Nullable Language language, int count) {}

    /** @param writeTo the column that is to hold each row's cluster */
    public record Saving(String name, @Nullable String writeTo, boolean replace) {}

    public record Members(
            Named clustering,
            @Nullable Integer cluster,
            @Nullable String recordId,
            long offset,
            int limit) {}

    /** @param text to embed, in place of the vectors */
    public record Assign(
            Named clustering,
            List<JsonNode> vectors,
            @Nullable String text) {}
}
