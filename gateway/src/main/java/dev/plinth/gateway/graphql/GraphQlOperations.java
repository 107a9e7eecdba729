package dev.plinth.gateway.graphql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.schema.Catalog;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.graphql.plan.GraphQlPlanner;
import dev.plinth.gateway.graphql.plan.PlannedField;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.http.BlockingExecutor;
import dev.plinth.gateway.http.Disconnects;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.visibility.VisibilityKey;
import dev.plinth.gateway.visibility.VisibilityKeys;
import graphql.normalized.ExecutableNormalizedOperation;
import graphql.schema.GraphQLSchema;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** The stages of an operation: find the caller's schema, validate, plan, run. Belongs to one verticle. */
final class GraphQlOperations {
    /** A larger request would hold up the event loop while it is planned. */
    private static final int LARGEST_PLANNED_IN_PLACE = 16 * 1024;

    private final Bus bus;
    private final CatalogFollower catalogs;
    private final GraphQlLimits limits;
    private final SchemaCache cache;
    private final BlockingExecutor blocking;
    private final VisibilityKeys visibilityKeys = new VisibilityKeys();

    GraphQlOperations(Bus bus, CatalogFollower catalogs, GraphQlLimits limits) {
        this.bus = bus;
        this.catalogs = catalogs;
        this.limits = limits;
        this.cache = SchemaCache.of(bus.vertx());
        this.blocking = new BlockingExecutor(bus.vertx());
    }

    /** Gives the parts of the response, or fails if the operation was refused before any of it ran. */
    Future<List<byte[]>> execute(GraphQlRequest request, Exchange exchange) {
        return plan(request, exchange.scope(), exchange.rendering(Rendering.Layout.NESTED))
                .compose(steps -> {
                    if (steps.stream().noneMatch(step -> step.source() instanceof PlannedField.Writing)) {
                        Disconnects.cancelWork(exchange.context());
                    }
                    return run(steps, exchange);
                });
    }

    /** Gives the parts of the response. */
    Future<List<byte[]>> run(List<PlannedField> steps, Exchange exchange) {
        return new Execution(bus, limits, exchange).run(steps);
    }

    Future<List<PlannedField>> plan(GraphQlRequest request, Scope scope, Rendering rendering) {
        return catalogs.with(catalog -> plan(access(catalog, scope), request, scope, rendering));
    }

    Future<String> definitionLanguage(Scope scope) {
        return catalogs.with(catalog -> {
            Access access = access(catalog, scope);
            VisibilityKey visibility = visibilityKeys.of(access, scope.database());
            return blocking.run(() -> cache.schema(visibility, access).definitionLanguage());
        });
    }

    private Future<List<PlannedField>> plan(Access access, GraphQlRequest request, Scope scope, Rendering rendering) {
        VisibilityKey visibility = visibilityKeys.of(access, scope.database());
        Optional<SchemaCache.Prepared> ready = cache.ifPrepared(visibility, request.query());
        if (ready.isPresent() && request.size() <= LARGEST_PLANNED_IN_PLACE) {
            GeneratedSchema schema = ready.get().schema();
            ExecutableNormalizedOperation operation =
                    Documents.resolved(schema.schema(), ready.get().document(), request);
            if (!Documents.introspects(operation)) {
                return Future.succeededFuture(new GraphQlPlanner(schema, limits, scope, rendering)
                        .plan(operation, MissingNode.getInstance()));
            }
        }
        return blocking.run(() -> {
            SchemaCache.Prepared prepared = cache.prepare(visibility, access, request.query());
            GraphQLSchema schema = prepared.schema().schema();
            ExecutableNormalizedOperation operation = Documents.resolved(schema, prepared.document(), request);
            JsonNode introspected = Documents.introspects(operation)
                    ? Documents.introspect(schema, prepared.document(), request)
                    : MissingNode.getInstance();
            return new GraphQlPlanner(prepared.schema(), limits, scope, rendering).plan(operation, introspected);
        });
    }

    private Access access(Catalog catalog, Scope scope) {
        return new Access(catalog, scope.caller(), limits.general(), bus.clock().instant());
    }
}
