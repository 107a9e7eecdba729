package dev.plinth.gateway.schema;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.contract.schema.SchemaRequest.Confirmation;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteBuilder;
import io.vertx.core.Future;
import java.util.function.Function;

/** Turns a request into a call of the schema service, and its answer into a reply. */
record SchemaCalls(Bus bus) {
    static final Parameter DRY_RUN = Parameter.flag("dryRun")
            .describedAs("Answers with the plan, and changes nothing.")
            .shared();

    private static final Parameter CONFIRM_HASH = Parameter.header("x-schema-confirm-hash")
            .describedAs("The `requiredConfirmHash` of the 422 that this request got.")
            .sharedAs("confirmHash");
    private static final Parameter CONFIRM_TOKEN = Parameter.header("x-schema-confirm-token")
            .describedAs("The `confirmToken` of that 422.")
            .sharedAs("confirmToken");

    /** Declares that a route can lose data, and then asks for confirmation. */
    static <Q, R> RouteBuilder<Q, R> confirmed(RouteBuilder<Q, R> route) {
        return route.parameters(CONFIRM_HASH, CONFIRM_TOKEN)
                .responds(
                        422,
                        ErrorReplies.ErrorBody.class,
                        "The change can lose data. Send it again with the hash and the token of `details`.");
    }

    /** The path's {@code :target}, if it has one, is what the request is about. */
    Function<Exchange, Future<Reply>> to(
            Endpoint<SchemaRequest, SchemaReply> endpoint, Function<SchemaReply, Reply> style) {
        return exchange -> call(endpoint, exchange, exchange.body().objectOrEmpty(), style);
    }

    /** A dry run answers with its plan alone, whatever the route. */
    Future<Reply> call(
            Endpoint<SchemaRequest, SchemaReply> endpoint,
            Exchange exchange,
            JsonNode body,
            Function<SchemaReply, Reply> style) {
        String hash = exchange.header(CONFIRM_HASH);
        String token = exchange.header(CONFIRM_TOKEN);
        SchemaRequest request = new SchemaRequest(
                exchange.scope(),
                requireNonNullElse(exchange.context().pathParam("target"), ""),
                body,
                exchange.parameters().flag(DRY_RUN),
                hash == null || token == null ? null : new Confirmation(hash.strip(), token.strip()));
        return bus.call(endpoint, request)
                .map(reply -> reply.body().path("dryRun").asBoolean() ? bare(reply) : style.apply(reply));
    }

    static Reply bare(SchemaReply reply) {
        return Reply.ok(withWarnings(reply.body(), reply));
    }

    static Reply created(SchemaReply reply) {
        return Reply.json(201, withWarnings(reply.body(), reply));
    }

    /** The envelope of the short style. */
    static Reply inData(SchemaReply reply) {
        JsonNode data = reply.body().isArray() ? reply.body() : Json.array().add(reply.body());
        return Reply.ok(withWarnings(Json.object().put("statusCode", 200).set("data", data), reply));
    }

    private static JsonNode withWarnings(JsonNode body, SchemaReply reply) {
        return body instanceof ObjectNode object && !reply.warnings().isEmpty()
                ? object.deepCopy().set("warnings", Json.tree(reply.warnings()))
                : body;
    }
}
