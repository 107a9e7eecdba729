package dev.plinth.gateway.schema;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.schema.MigrationContract;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;

/** The routes of versioned migrations. */
record MigrationRoutes(SchemaCalls calls) {
    private static final String ALL = "/api/migrations";
    private static final String ONE = ALL + "/:target";

    void mount(Routes routes) {
        routes.get(ALL, ADMINS, "List migrations").handle(calls.to(MigrationContract.LIST, SchemaCalls::bare));
        routes.get(ALL + "/status", ADMINS, "Tell which migrations are applied")
                .handle(calls.to(MigrationContract.STATUS, SchemaCalls::bare));
        routes.get(ALL + "/generate", ADMINS, "Generate a migration from the changes since the last one")
                .handle(withParameter(MigrationContract.GENERATE, "name"));
        routes.get(ALL + "/load", ADMINS, "Get migrations with their content")
                .handle(withParameter(MigrationContract.LOAD, "version"));
        routes.get(ALL + "/export", ADMINS, "Download all migrations as a ZIP")
                .handle(calls.to(MigrationContract.EXPORT, reply -> attachment("application/zip", reply)));
        routes.get(ONE + "/download", ADMINS, "Download a migration")
                .handle(calls.to(
                        MigrationContract.DOWNLOAD, reply -> attachment("application/yaml; charset=utf-8", reply)));
        routes.post(ALL + "/save", ADMINS, "Save the changes since the last migration")
                .handle(calls.to(MigrationContract.SAVE, SchemaCalls::created));
        routes.post(ALL + "/upload", ADMINS, "Add a migration from a YAML file")
                .handle(withFile(MigrationContract.UPLOAD));
        routes.post(ALL + "/import", ADMINS, "Add migrations from a ZIP").handle(withFile(MigrationContract.IMPORT));
        routes.post(ONE + "/apply", ADMINS, "Apply a migration")
                .handle(calls.to(MigrationContract.APPLY, SchemaCalls::bare));
        routes.post(ONE + "/rollback", ADMINS, "Roll a migration back")
                .handle(calls.to(MigrationContract.ROLL_BACK, SchemaCalls::bare));
        routes.delete(ONE, ADMINS, "Delete a pending migration")
                .handle(calls.to(MigrationContract.DELETE, _ -> Reply.noContent()));
    }

    private Routes.Action withParameter(Endpoint<SchemaRequest, SchemaReply> endpoint, String name) {
        return exchange -> calls.call(
                endpoint,
                exchange,
                Json.object().put(name, exchange.parameters().text(name)),
                SchemaCalls::bare);
    }

    private Routes.Action withFile(Endpoint<SchemaRequest, SchemaReply> endpoint) {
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
