package dev.plinth.gateway.search;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.body.BodyValues.VectorJson;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.IndexFileContract;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.contract.search.VectorDetails;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An admin's view of a table's search indexes. Each replica has indexes of its own, so it answers all of these. */
public final class IndexRoutes {
    private static final String INDEX = "/api/collections/:table/index";
    private static final String BYTES = "application/octet-stream";
    private static final Parameter COLUMN = Parameter.text("column")
            .describedAs("Only this vector column's index.")
            .sharedAs("indexColumn");
    private static final Parameter SHARD = Parameter.integer("shard", 0, 0);
    private static final Parameter NODE =
            Parameter.text("node").describedAs("Needed when several nodes hold the shard.");
    private static final Payload STATUS = Payload.json(
            Shape.of(IndexStatus.class), "The size, the shards and the method are those of the first index.");

    private final Bus bus;
    private final BodyStreams bodyStreams;

    record RecallRequest(
            @Doc("By default, 100 of the table's own.")
            @AnyOf(VectorJson.class)
            @MaxItems(SearchRequest.MOST_VECTORS)
            @Nullable
            List<JsonNode> vectors,

            @Nullable String column,
            @Range(min = 1, max = 1_000) @Default("10") int limit,
            @JsonUnwrapped SearchRequest.SearchEffort effort) {}

    record IndexStatus(
            @Choices({"building", "ready"}) String state,
            long size,
            int shards,
            @Range(min = 0, max = 1) double progress,
            @Nullable String method,
            @Nullable String simd,
            @Doc("Rows that are still to be embedded.") long pending,
            @Doc("Rows whose text the model refused.") long failed,
            List<IndexPart> indexes) {}

    @Named("Index")
    record IndexPart(
            @Doc("Of a vector index.") @Nullable String column,
            @Doc("Of the keyword index.") @Nullable List<String> fields,
            @Choices({"building", "ready"}) String state,
            long size,
            double progress,
            @Examples("hnsw") @Nullable String method,
            @Nullable String simd,
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            @Nullable Integer dimensions,
            int replicas,
            List<ShardReport> shards,
            EmbeddingContract.@Nullable Backlog embeddings) {}

    @Named("Shard")
    @Doc("Its figures are those of the copy that has come furthest.")
    record ShardReport(
            int number,

            @Choices({"ready", "copying", "building", "unavailable"})
            String state,

            boolean ready,
            @Nullable Long size,
            @Nullable Double progress,
            @Nullable Long position,
            @Nullable String method,

            @Choices({"database", "snapshot", "import"}) @Nullable
            String origin,

            @Nullable String simd,
            @Nullable VectorDetails vectors,
            @Nullable String problem,
            List<ShardCopy> nodes) {}

    @Doc("One node's copy of a shard. One that is `leaving` serves until the new owners are ready.")
    record ShardCopy(
            String name,

            @Choices({"ready", "building", "leaving", "unreachable"})
            String state,

            double progress,
            @Nullable String problem) {}

    public IndexRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.bodyStreams = new BodyStreams(bus, settings);
    }

    public void mount(Routes routes) {
        routes.get(INDEX, ADMINS, "Show how a table's search indexes stand")
                .parameters(COLUMN)
                .responds(200, STATUS)
                .handle(to(SearchContract.STATUS));
        routes.post(INDEX + "/rebuild", ADMINS, "Rebuild a table's search indexes")
                .onReplica(OnReplica.ANSWER)
                .description("Answers at once. The old indexes serve until the new ones are complete.")
                .parameters(COLUMN)
                .responds(200, STATUS)
                .handle(to(SearchContract.REBUILD));
        routes.post(INDEX + "/prewarm", ADMINS, "Read a table's memory-mapped vectors into the cache")
                .onReplica(OnReplica.ANSWER)
                .parameters(COLUMN)
                .responds(200, STATUS)
                .handle(to(SearchContract.PREWARM));
        routes.get(INDEX + "/file", ADMINS, "Download a shard's vectors, to index them elsewhere")
                .description("What `plinth index build` starts from.")
                .parameters(COLUMN, SHARD)
                .responds(200, Payload.bytes("An index file that holds the vectors alone.", BYTES))
                .handle(this::download);
        routes.post(INDEX + "/file", ADMINS, "Install an index that was built elsewhere")
                .onReplica(OnReplica.ANSWER)
                .streaming()
                .description("Answers once the index has caught up with the table, and serves.")
                .parameters(COLUMN, SHARD, NODE)
                .accepts(Payload.bytes("The index file.", BYTES))
                .responds(200, STATUS)
                .handle(this::install);
        routes.post(INDEX + "/recall", ADMINS, "Measure a vector index against exact search")
                .onReplica(OnReplica.ANSWER)
                .body(RequestBody.of(RecallRequest.class, SearchErrors.INSTANCE).orEmpty())
                .reply(200, SearchContract.Recall.class, "The times are for one query.")
                .handle(this::recall);
    }

    private Function<Exchange, Future<Reply>> to(Endpoint<SearchContract.OfIndex, SearchContract.Answer> endpoint) {
        return exchange -> SearchRoutes.answer(bus.call(endpoint, index(exchange)));
    }

    private Future<Reply> download(Exchange exchange) {
        Map<String, String> headers = Map.of("content-type", BYTES, "cache-control", "no-store");
        return bus.call(IndexFileContract.DOWNLOAD, shard(exchange))
                .compose(file -> bodyStreams.send(file, exchange, 200, headers));
    }

    private Future<Reply> install(Exchange exchange) {
        IndexFileContract.OfShard shard = shard(exchange);
        return SearchRoutes.answer(bodyStreams.receive(
                exchange, file -> bus.call(IndexFileContract.UPLOAD, new IndexFileContract.Upload(shard, file))));
    }

    private Future<SearchContract.Recall> recall(Exchange exchange, RecallRequest body) {
        SearchContract.OfIndex index =
                new SearchContract.OfIndex(exchange.scope(), exchange.path("table"), body.column());
        return bus.call(
                SearchContract.RECALL,
                new SearchContract.Trial(
                        index,
                        requireNonNullElse(body.vectors(), List.of()),
                        body.limit(),
                        body.effort().with(null)));
    }

    private static SearchContract.OfIndex index(Exchange exchange) {
        return new SearchContract.OfIndex(
                exchange.scope(), exchange.path("table"), exchange.parameters().text(COLUMN));
    }

    private static IndexFileContract.OfShard shard(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        return new IndexFileContract.OfShard(index(exchange), parameters.integer(SHARD), parameters.text(NODE));
    }
}
