package dev.plinth.gateway.schema;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.schema.SchemaCalls.DRY_RUN;
import static dev.plinth.gateway.schema.SchemaCalls.confirmed;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.schema.MigrationContract;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.schema.SchemaDocuments.GeneratedMigration;
import dev.plinth.gateway.schema.SchemaDocuments.ImportedMigrations;
import dev.plinth.gateway.schema.SchemaDocuments.MigrationStatus;
import dev.plinth.gateway.schema.SchemaDocuments.MigrationSummary;
import dev.plinth.gateway.schema.SchemaDocuments.MigrationToSave;
import dev.plinth.gateway.schema.SchemaDocuments.WholeMigration;
import io.vertx.core.Future;
import java.util.function.Function;

/** The routes of versioned migrations. */
record MigrationRoutes(SchemaCalls calls) {
    private static final String ALL = "/api/migrations";
    private static final String ONE = ALL + "/:target";
    private static final Parameter NAME = Parameter.text("name");
    private static final Parameter VERSION = Parameter.text("version");
    private static final String ZIP = "application/zip";

    void mount(Routes routes) {
        mountReads(routes);
        mountChanges(routes);
    }

    private void mountReads(Routes routes) {
        routes.get(ALL, ADMINS, "List migrations")
                .responds(200, Shape.listOf(MigrationSummary.class), "Every migration.")
                .handle(calls.to(MigrationContract.LIST, SchemaCalls::bare));
        routes.get(ALL + "/status", ADMINS, "Tell which migrations are applied")
                .responds(200, MigrationStatus.class, "The versions, by their state.")
                .handle(calls.to(MigrationContract.STATUS, SchemaCalls::bare));
        routes.get(ALL + "/generate", ADMINS, "Generate a migration from the changes since the last one")
                .parameters(NAME)
                .responds(200, GeneratedMigration.class, "The migration. Nothing is stored.")
                .handle(withParameter(MigrationContract.GENERATE, NAME));
        routes.get(ALL + "/load", ADMINS, "Get migrations with their content")
                .parameters(VERSION)
                .responds(
                        200,
                        new Shape.Either(Shape.of(WholeMigration.class), Shape.listOf(WholeMigration.class)),
                        "The migration of `version`, or else all.")
                .handle(withParameter(MigrationContract.LOAD, VERSION));
        routes.get(ALL + "/export", ADMINS, "Download all migrations as a ZIP")
                .responds(200, Payload.bytes("The archive.", ZIP))
                .handle(calls.to(MigrationContract.EXPORT, reply -> attachment(ZIP, reply)));
        routes.get(ONE + "/download", ADMINS, "Download a migration")
                .responds(200, Payload.bytes("The file.", "application/yaml"))
                .handle(calls.to(
                        MigrationContract.DOWNLOAD, reply -> attachment("application/yaml; charset=utf-8", reply)));
    }

    private void mountChanges(Routes routes) {
        Payload summary = Payload.json(Shape.of(MigrationSummary.class), "The migration.");
        routes.post(ALL + "/save", ADMINS, "Save the changes since the last migration")
                .acceptsOptional(MigrationToSave.class)
                .responds(201, WholeMigration.class, "The migration.")
                .handle(calls.to(MigrationContract.SAVE, SchemaCalls::created));
        routes.post(ALL + "/upload", ADMINS, "Add a migration from a YAML file")
                .accepts(Payload.bytes("The file itself, not a form.", "application/yaml"))
                .responds(201, summary)
                .handle(withFile(MigrationContract.UPLOAD));
        routes.post(ALL + "/import", ADMINS, "Add migrations from a ZIP")
                .accepts(Payload.bytes("The file itself, not a form.", ZIP))
                .responds(201, ImportedMigrations.class, "The migrations.")
                .handle(withFile(MigrationContract.IMPORT));
        confirmed(routes.post(ONE + "/apply", ADMINS, "Apply a migration"))
                .parameters(DRY_RUN)
                .responds(200, summary)
                .handle(calls.to(MigrationContract.APPLY, SchemaCalls::bare));
        confirmed(routes.post(ONE + "/rollback", ADMINS, "Roll a migration back"))
                .parameters(DRY_RUN)
                .responds(200, summary)
                .handle(calls.to(MigrationContract.ROLL_BACK, SchemaCalls::bare));
        routes.delete(ONE, ADMINS, "Delete a pending migration")
                .responds(204, Payload.none("Done."))
                .handle(calls.to(MigrationContract.DELETE, _ -> Reply.noContent()));
    }

    private Function<Exchange, Future<Reply>> withParameter(
            Endpoint<SchemaRequest, SchemaReply> endpoint, Parameter parameter) {
        return exchange -> calls.call(
                endpoint,
                exchange,
                Json.object().put(parameter.name(), exchange.parameters().text(parameter)),
                SchemaCalls::bare);
    }

    private Function<Exchange, Future<Reply>> withFile(Endpoint<SchemaRequest, SchemaReply> endpoint) {
        return exchange -> {
            if (requireNonNullElse(exchange.header("content-type"), "").startsWith("multipart/")) {
                throw ErrorCode.INVALID_REQUEST.because(
                        "Send the file itself as the body, not as a form: curl --data-binary @file.");
            }
            return calls.call(
                    endpoint,
                    exchange,
                    MigrationContract.file("", exchange.body().bytes()),
                    SchemaCalls::created);
        };
    }

    private static Reply attachment(String contentType, SchemaReply reply) {
        return Reply.content(contentType, MigrationContract.contentOf(reply.body()))
                .withHeader(
                        "content-disposition",
                        "attachment; filename=\"" + reply.body().path("name").asText() + "\"");
    }
}
