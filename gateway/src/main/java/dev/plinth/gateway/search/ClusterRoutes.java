package dev.plinth.gateway.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** An admin's clusterings of a table's vectors. */
public final class ClusterRoutes {
    private static final String ALL = "/api/collections/:table/clusters";
    private static final String ONE = ALL + "/:name";

    private final Bus bus;
    private final Limits limits;

    public ClusterRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mount(Routes routes) {
        routes.post(ALL, Route.Audience.ADMINS, "Cluster records by their vectors")
                .handle(this::run);
        routes.get(ALL, Route.Audience.ADMINS, "List a table's saved clusterings")
                .handle(exchange -> answer(200, bus.call(ClustersContract.LIST, table(exchange))));
        routes.get(ONE, Route.Audience.ADMINS, "Show a saved clustering")
                .handle(exchange -> answer(200, bus.call(ClustersContract.GET, named(exchange))));
        routes.delete(ONE, Route.Audience.ADMINS, "Delete a saved clustering")
                .handle(exchange ->
                        bus.call(ClustersContract.DELETE, named(exchange)).map(_ -> Reply.noContent()));
        routes.get(ONE + "/members", Route.Audience.ADMINS, "List the cluster of each record")
                .handle(this::members);
        routes.post(ONE + "/assign", Route.Audience.ADMINS, "Find the clusters of vectors or a text")
                .onlyReads()
                .handle(this::assign);
    }

    private Future<Reply> run(Exchange exchange) {
        ClustersContract.Run run =
                new ClusteringBody(new BodyKeys(exchange.body().object()), limits).run(table(exchange));
        return answer(run.saving() == null ? 200 : 201, bus.call(ClustersContract.RUN, run));
    }

    private Future<Reply> members(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        Paging paging = Paging.read(parameters);
        ClustersContract.Members request = new ClustersContract.Members(
                named(exchange),
                parameters.text("cluster") == null ? null : parameters.integer("cluster", 0, Assignment.NOISE),
                parameters.text("recordId"),
                paging.offset(),
                paging.perPage());
        return bus.call(ClustersContract.MEMBERS, request).map(paging::reply);
    }

    private Future<Reply> assign(Exchange exchange) {
        BodyKeys body = new BodyKeys(exchange.body().object()).requireKeys(Set.of("vector", "vectors", "text"));
        if (Stream.of("vector", "vectors", "text").filter(body::has).count() != 1) {
            throw ErrorCode.INVALID_REQUEST.because("Give one of vector, vectors and text.");
        }
        List<JsonNode> vectors = new SearchBody(body.json()).vectors();
        return answer(
                200,
                bus.call(
                        ClustersContract.ASSIGN,
                        new ClustersContract.Assign(named(exchange), vectors, body.text("text"))));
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
