package dev.plinth.gateway.openapi;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.TextFormat;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Quantization;
import dev.plinth.gateway.DeclaredRoutes;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.http.TestRoutes;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.junit5.VertxExtension;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class OpenApiDocumentTest {
    private static final Parameter LOUD = Parameter.flag("loud").describedAs("In capitals.");

    record Sender(@TextFormat("email") String from) {}

    @Doc("What to say.")
    record Greeting(
            @JsonUnwrapped Sender sender,

            @JsonProperty("repeat") @Range(min = 1, max = 3) @Default("1")
            int times,

            @AnyOf({String.class, long.class}) @MaxItems(2) @Nullable
            List<JsonNode> to,

            @Hidden @Nullable String legacy) {}

    @Named("GreetingReply")
    record Greeted(
            @Doc("Null until it is sent.") @OrNull Instant sentAt,
            @Nullable Quantization form) {}

    @Named("Sender")
    record OtherSender(String name) {}

    @Test
    void anOperationAndItsSchemasFollowFromTheDeclaration(Vertx vertx) {
        JsonNode document = TestDocuments.of(greeting(vertx), TestDocuments.ADMIN);

        assertThat(document.path("paths")).isEqualTo(json("""
                {'/api/greet/{who}': {'post': {
                  'summary': 'Greet', 'operationId': 'post_greet_by_who', 'tags': ['/greet'], 'security': [{'token': []}],
                  'description': 'Politely.',
                  'parameters': [
                    {'name': 'loud', 'in': 'query', 'description': 'In capitals.', 'schema': {'type': 'boolean'}},
                    {'name': 'who', 'in': 'path', 'required': true, 'schema': {'type': 'string'}}],
                  'requestBody': {'required': true,
                    'content': {'application/json': {'schema': {'$ref': '#/components/schemas/Greeting'}}}},
                  'responses': {
                    '201': {'description': 'Sent.',
                      'content': {'application/json': {'schema': {'$ref': '#/components/schemas/GreetingReply'}}}},
                    '4XX': {'$ref': '#/components/responses/Refused'},
                    '503': {'$ref': '#/components/responses/Unavailable'}}}}}"""));
        assertThat(Json.read(((ObjectNode) document.at("/components/schemas"))
                        .without("Error")
                        .toString()))
                .isEqualTo(json("""
                {'Sender': {'type': 'object', 'required': ['from'],
                   'properties': {'from': {'type': 'string', 'format': 'email'}}},
                 'Greeting': {'$ref': '#/components/schemas/Sender', 'type': 'object', 'description': 'What to say.',
                   'properties': {
                     'repeat': {'type': 'integer', 'format': 'int32', 'minimum': 1, 'maximum': 3, 'default': 1},
                     'to': {'type': 'array', 'minItems': 1, 'maxItems': 2,
                       'items': {'anyOf': [{'type': 'string'}, {'type': 'integer', 'format': 'int64'}]}}}},
                 'GreetingReply': {'type': 'object', 'required': ['sentAt'],
                   'properties': {
                     'sentAt': {'type': ['string', 'null'], 'format': 'date-time', 'description': 'Null until it is sent.'},
                     'form': {'$ref': '#/components/schemas/Quantization'}}},
                 'Quantization': {'type': 'string', 'enum': ['f32', 'f16', 'bf16', 'i8', 'b1']}}"""));
    }

    @Test
    void theSdksTypesFollowFromTheDocument(Vertx vertx) {
        assertThat(new TypeScriptTypes(TestDocuments.of(greeting(vertx), TestDocuments.ADMIN)).write())
                .contains("""
                /** What to say. */
                export type Greeting = Sender & {
                  repeat?: number | undefined;
                  to?: (string | number)[] | undefined;
                };

                export type GreetingReply = {
                  /** Null until it is sent. */
                  sentAt: string | null;
                  form?: Quantization;
                };
                """);
    }

    @Test
    void aStrangerLearnsNothingOfAnAdminsRoute(Vertx vertx) {
        assertThat(TestDocuments.of(greeting(vertx), new Caller.Anonymous()).toString())
                .doesNotContain("greet", "Greet", "Sender");
    }

    @Test
    void twoRecordsCannotShareASchemaName(Vertx vertx) {
        Routes routes = TestRoutes.on(vertx, Router.router(vertx));
        routes.post("/a", ADMINS, "Send")
                .accepts(Sender.class)
                .responds(200, OtherSender.class, "Sent.")
                .handle(_ -> Future.succeededFuture());

        assertThatThrownBy(() -> TestDocuments.of(routes.added(), TestDocuments.ADMIN))
                .hasMessageContaining("the same schema name");
    }

    @Test
    void theReleasedNamesOfSchemasAndParametersStay() {
        JsonNode components =
                TestDocuments.of(DeclaredRoutes.ALL, TestDocuments.ADMIN).path("components");

        assertThat(components.path("schemas").fieldNames())
                .toIterable()
                .contains(
                        "Account",
                        "ApiToken",
                        "ClusterAssignment",
                        "Clustering",
                        "ClusteringRequest",
                        "ClusteringSummary",
                        "CollectionDefinition",
                        "ColumnDefinition",
                        "ComparedRecords",
                        "DatabaseDefinition",
                        "DistanceSide",
                        "Error",
                        "FieldsByRole",
                        "Index",
                        "JoinSide",
                        "Paging",
                        "Receiver",
                        "RecordVector",
                        "RelationDefinition",
                        "Rule",
                        "Rules",
                        "SearchResults",
                        "SearchTerms",
                        "Session",
                        "Shard",
                        "TableDefinition",
                        "Vector");
        assertThat(components.path("parameters").fieldNames())
                .toIterable()
                .contains(
                        "page",
                        "perPage",
                        "filter",
                        "dryRun",
                        "confirmHash",
                        "confirmToken",
                        "jobStatus",
                        "indexColumn");
    }

    private static List<Route> greeting(Vertx vertx) {
        Routes routes = TestRoutes.on(vertx, Router.router(vertx));
        routes.post("/api/greet/:who", ADMINS, "Greet")
                .description("Politely.")
                .parameters(LOUD)
                .body(Greeting.class)
                .reply(201, Greeted.class, "Sent.")
                .handle((_, _) -> Future.succeededFuture(new Greeted(Instant.EPOCH, null)));
        return routes.added();
    }

    private static JsonNode json(String withSingleQuotes) {
        return Json.read(withSingleQuotes.replace('\'', '"'));
    }
}
