package dev.plinth.langchain4j;

import static dev.langchain4j.internal.ValidationUtils.ensureGreaterThanZero;
import static dev.langchain4j.internal.ValidationUtils.ensureNotBlank;
import static dev.langchain4j.internal.ValidationUtils.ensureNotEmpty;
import static dev.langchain4j.internal.ValidationUtils.ensureNotNull;
import static dev.langchain4j.internal.ValidationUtils.ensureTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingSearchResult;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.filter.Filter;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps segments in a Plinth table with the columns {@code id}, {@code text}, {@code metadata} and {@code embedding},
 * and searches them by cosine. A search sees every write that returned before it. Safe for use by several threads;
 * a call that the server refuses throws a {@link PlinthStoreException}.
 */
public final class PlinthEmbeddingStore implements EmbeddingStore<TextSegment> {
    /** Ids go in a URL, whose length is limited. */
    private static final int IDS_AT_ONCE = 100;

    /** The server's usual MAX_PER_PAGE. */
    private static final int MOST_CANDIDATES = 10_000;

    private final SegmentTable table;

    private PlinthEmbeddingStore(SegmentTable table) {
        this.table = table;
    }

    public static Builder builder() {
        return new Builder();
    }

    @Override
    public String add(Embedding embedding) {
        return addAll(Collections.singletonList(embedding)).get(0);
    }

    @Override
    public void add(String id, Embedding embedding) {
        addAll(Collections.singletonList(id), Collections.singletonList(embedding), null);
    }

    @Override
    public String add(Embedding embedding, @Nullable TextSegment segment) {
        return addAll(Collections.singletonList(embedding), Collections.singletonList(segment))
                .get(0);
    }

    @Override
    public List<String> addAll(List<Embedding> embeddings) {
        List<String> ids = generateIds(embeddings.size());
        addAll(ids, embeddings, null);
        return ids;
    }

    /** Replaces those whose ids exist. Up to 1,000 segments, or about 5 MB, are written in one transaction. */
    @Override
    public void addAll(List<String> ids, List<Embedding> embeddings, @Nullable List<TextSegment> segments) {
        ensureTrue(
                ids.size() == embeddings.size() && (segments == null || segments.size() == ids.size()),
                "There must be as many ids as embeddings, and as many segments if there are any");
        table.upsert(IntStream.range(0, ids.size())
                .mapToObj(index -> Segments.record(
                        ensureNotBlank(ids.get(index), "id"),
                        ensureNotNull(embeddings.get(index), "embedding"),
                        segments == null ? null : segments.get(index)))
                .toList());
    }

    @Override
    public void removeAll(Collection<String> ids) {
        List<String> all = List.copyOf(ensureNotEmpty(ids, "ids"));
        for (int start = 0; start < all.size(); start += IDS_AT_ONCE) {
            ObjectNode filter = ServerApi.JSON.createObjectNode();
            filter.putObject("id").putPOJO("_in", all.subList(start, Math.min(start + IDS_AT_ONCE, all.size())));
            table.delete(filter, record -> true);
        }
    }

    @Override
    public void removeAll(Filter filter) {
        MetadataFilter matching = new MetadataFilter(ensureNotNull(filter, "filter"));
        table.delete(matching.json(), matching);
    }

    @Override
    public void removeAll() {
        table.delete(ServerApi.JSON.createObjectNode(), record -> true);
    }

    /** Asks for more candidates while those that the filter turns away here leave too few. */
    @Override
    public EmbeddingSearchResult<TextSegment> search(EmbeddingSearchRequest request) {
        MetadataFilter filter = new MetadataFilter(request.filter());
        for (int limit = Math.min(request.maxResults(), MOST_CANDIDATES);
                ;
                limit = Math.min(4 * limit, MOST_CANDIDATES)) {
            List<JsonNode> candidates = nearest(request, filter, limit);
            List<EmbeddingMatch<TextSegment>> matches = candidates.stream()
                    .filter(hit -> filter.test(hit.path("record")))
                    .limit(request.maxResults())
                    .map(Segments::match)
                    .toList();
            if (matches.size() == request.maxResults() || candidates.size() < limit) {
                return new EmbeddingSearchResult<>(matches);
            }
            if (limit == MOST_CANDIDATES) {
                throw new PlinthStoreException(
                        0,
                        "LIMIT_EXCEEDED",
                        "A search looks at " + limit + " segments. Lower maxResults, or narrow the filter.",
                        null);
            }
        }
    }

    private List<JsonNode> nearest(EmbeddingSearchRequest request, MetadataFilter filter, int limit) {
        ObjectNode search = ServerApi.JSON
                .createObjectNode()
                .putPOJO("vector", request.queryEmbedding().vector())
                .put("column", "embedding")
                .put("fields", Segments.FIELDS)
                .put("limit", limit)
                .set("filter", filter.json());
        return table.search(search).stream()
                .filter(hit -> Segments.score(hit) >= request.minScore())
                .toList();
    }

    /** Only the table is required. */
    public static final class Builder {
        private String url = "http://127.0.0.1:1105";
        private String database = "default";
        private String table = "";
        private Supplier<String> token = () -> "";
        private Duration timeout = Duration.ofSeconds(60);
        private @Nullable HttpClient http;
        private @Nullable Integer dimensions;

        private Builder() {}

        public Builder url(String url) {
            ensureTrue(url.matches("(?i)https?://[^?#@\\s]+"), "The url must be like http://127.0.0.1:1105");
            this.url = url.replaceFirst("/+$", "");
            return this;
        }

        public Builder database(String database) {
            this.database = ensureNotBlank(database, "database");
            return this;
        }

        public Builder table(String table) {
            this.table = table;
            return this;
        }

        /** An API token. Without one, the store may do what the table's rules open to anyone. */
        public Builder token(String token) {
            ensureNotBlank(token, "token");
            return token(() -> token);
        }

        /** Asked before each request, for a token that is renewed elsewhere. */
        public Builder token(Supplier<String> token) {
            this.token = ensureNotNull(token, "token");
            return this;
        }

        /** For each request; a minute by default. */
        public Builder timeout(Duration timeout) {
            this.timeout = ensureNotNull(timeout, "timeout");
            return this;
        }

        /** For a proxy, or certificates of your own. */
        public Builder httpClient(HttpClient http) {
            this.http = http;
            return this;
        }

        /** Has {@link #build} make the table if there is none, which needs an admin's token. */
        public Builder createTable(int dimensions) {
            this.dimensions = ensureGreaterThanZero(dimensions, "dimensions");
            return this;
        }

        public PlinthEmbeddingStore build() {
            HttpClient client = http != null ? http : HttpClient.newHttpClient();
            SegmentTable segments = new SegmentTable(
                    new ServerApi(client, url, database, token, timeout), ensureNotBlank(table, "table"));
            if (dimensions != null) {
                segments.createIfMissing(dimensions);
            }
            return new PlinthEmbeddingStore(segments);
        }
    }
}
