package dev.plinth.gateway.search;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.body.BodyValues.RecordKey;
import dev.plinth.core.body.BodyValues.VectorJson;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An admin's clusterings of a table's vectors. */
public final class ClusterRoutes {
    private static final String ALL = "/api/collections/:table/clusters";
    private static final String ONE = ALL + "/:name";
    private static final Parameter CLUSTER = Parameter.optionalInteger("cluster", Assignment.NOISE, 0);
    private static final Parameter RECORD_ID = Parameter.text("recordId");

    private final Bus bus;
    private final Limits limits;

    @Doc("Only a saved clustering has the keys from `name` to `createdAt`.")
    record ClusteringSummary(
            @Nullable String name,
            @Choices({"assigning", "ready"}) @Nullable String state,
            @OrNull @Nullable String problem,
            @OrNull @Nullable String writeTo,
            @OrNull @Nullable String filter,
            @Nullable Instant createdAt,
            String column,
            @Choices({"kmeans", "minibatch", "hdbscan"}) String algorithm,
            Metric metric,
            int seed,

            @Doc("The records that the sample was drawn from.")
            long rows,

            int sampled,
            int k,
            @OrNull Double inertia,
            @OrNull Double silhouette,
            @OrNull Integer iterations,
            @OrNull Boolean converged) {}

    @Named("Clustering")
    record ClusteringResult(
            @JsonUnwrapped ClusteringSummary summary,
            long noise,
            List<ClusterSummary> clusters,
            @Nullable List<ClusterAssignment> assignments) {}

    record ClusterSummary(
            int cluster,
            long size,
            List<String> tags,

            @Doc("The ids of the records nearest to the centre.") @AnyOf(RecordKey.class)
            List<JsonNode> examples,

            List<Float> centre) {}

    record ClusterAssignment(
            @AnyOf(RecordKey.class) @Nullable JsonNode recordId,
            @Doc("-1 for noise.") int cluster,
            @Doc("From the cluster's centre.") @OrNull Double distance) {}

    record AssignRequest(
            @AnyOf(VectorJson.class) @Nullable JsonNode vector,

            @AnyOf(VectorJson.class) @MaxItems(SearchRequest.MOST_VECTORS) @Nullable
            List<JsonNode> vectors,

            @Doc("For the column's model to embed.") @Nullable
            String text) {
        AssignRequest {
            if (Stream.of(vector, vectors, text).filter(Objects::nonNull).count() != 1) {
                throw SearchErrors.refusal("Give one of vector, vectors and text");
            }
        }
    }

    record ClusterAssignments(List<ClusterAssignment> assignments) {}

    public ClusterRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mount(Routes routes) {
        Payload clustering = Payload.json(Shape.of(ClusteringResult.class), "The clustering.");
        routes.post(ALL, ADMINS, "Cluster records by their vectors")
                .body(ClusteringRequest.BODY)
                .responds(200, clustering)
                .responds(201, clustering)
                .handle(this::run);
        routes.get(ALL, ADMINS, "List a table's saved clusterings")
                .responds(200, Shape.items(ClusteringSummary.class), "By name.")
                .handle(exchange -> answer(200, bus.call(ClustersContract.LIST, table(exchange))));
        routes.get(ONE, ADMINS, "Show a saved clustering")
                .responds(200, clustering)
                .handle(exchange -> answer(200, bus.call(ClustersContract.GET, named(exchange))));
        routes.delete(ONE, ADMINS, "Delete a saved clustering")
                .noContent("Deleted. A column that it wrote keeps its values.")
                .handle(exchange -> bus.call(ClustersContract.DELETE, named(exchange)));
        routes.get(ONE + "/members", ADMINS, "List the cluster of each record")
                .parameters(PAGE, PER_PAGE, CLUSTER, RECORD_ID)
                .responds(
                        200,
                        Paging.of(Shape.of(ClusterAssignment.class)),
                        "By cluster, and in each the nearest to its centre first.")
                .handle(this::members);
        routes.post(ONE + "/assign", ADMINS, "Find the clusters of vectors or a text")
                .onlyReads()
                .body(RequestBody.of(AssignRequest.class, SearchErrors.INSTANCE))
                .responds(200, ClusterAssignments.class, "One for each vector. Nothing is stored.")
                .handle(this::assign);
    }

    private Future<Reply> run(Exchange exchange, ClusteringRequest body) {
        ClustersContract.Run run = body.options().toRun(table(exchange), body.toAlgorithm(), limits);
        return answer(run.saving() == null ? 200 : 201, bus.call(ClustersContract.RUN, run));
    }

    private Future<Reply> members(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        Paging paging = Paging.read(parameters);
        ClustersContract.Members request = new ClustersContract.Members(
                named(exchange),
                parameters.text(CLUSTER) == null ? null : parameters.integer(CLUSTER),
                parameters.text(RECORD_ID),
                paging.offset(),
                paging.perPage());
        return bus.call(ClustersContract.MEMBERS, request).map(paging::reply);
    }

    private Future<Reply> assign(Exchange exchange, AssignRequest body) {
        List<JsonNode> vectors = requireNonNullElse(
                body.vectors(), Stream.ofNullable(body.vector()).toList());
        return answer(
                200,
                bus.call(ClustersContract.ASSIGN, new ClustersContract.Assign(named(exchange), vectors, body.text())));
    }

    private static ClustersContract.OfTable table(Exchange exchange) {

        return new ClustersContract.OfTable(exchange.scope(), exchange.path("table"));
    }

    private static ClustersContract.Named named(Exchange exchange) {
        return new ClustersContract.Named(table(exchange), exchange.path("name"));
    }

    private static Future<Reply> answer(int status, Future<ClustersContract.Answer> answer) {
        return answer.map(answered -> Reply.rendered(status, answered.json()));
    }
}
