package dev.plinth.gateway.schema;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.schema.SchemaCalls.DRY_RUN;
import static dev.plinth.gateway.schema.SchemaCalls.confirmed;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.schema.SchemaDocuments.AdoptionRequest;
import dev.plinth.gateway.schema.SchemaDocuments.AdoptionResult;
import dev.plinth.gateway.schema.SchemaDocuments.CollectionDefinition;
import dev.plinth.gateway.schema.SchemaDocuments.DatabaseDefinition;
import dev.plinth.gateway.schema.SchemaDocuments.SavedDatabase;
import dev.plinth.gateway.schema.SchemaDocuments.TableJson;
import dev.plinth.gateway.schema.SchemaDocuments.TablesReply;
import dev.plinth.gateway.schema.SchemaDocuments.ViewList;

/** The routes of tables, views and databases. */
public final class SchemaRoutes {
    private static final Payload DONE = Payload.none("Done.");

    private final SchemaCalls calls;

    public SchemaRoutes(Bus bus) {
        this.calls = new SchemaCalls(bus);
    }

    public void mount(Routes routes) {
        mountTables(routes);
        mountCollections(routes);
        mountDatabases(routes);
        new MigrationRoutes(calls).mount(routes);
    }

    private void mountTables(Routes routes) {
        SchemaContract.Tables tables = SchemaContract.TABLES;
        String all = "/api/table_definition";
        String one = all + "/:target";
        Payload reply = Payload.json(Shape.of(TablesReply.class), "The tables, with their ids.");
        routes.get(all, ADMINS, "List tables")
                .responds(200, reply)
                .handle(calls.to(tables.list(), SchemaCalls::inData));
        routes.post(all, ADMINS, "Create a table")
                .parameters(DRY_RUN)
                .accepts(TableJson.class)
                .responds(200, reply)
                .handle(calls.to(tables.create(), SchemaCalls::inData));
        routes.get(one, ADMINS, "Get a table").responds(200, reply).handle(calls.to(tables.get(), SchemaCalls::inData));
        confirmed(routes.patch(one, ADMINS, "Change a table"))
                .parameters(DRY_RUN)
                .accepts(TableJson.class)
                .responds(200, reply)
                .handle(calls.to(tables.alter(), SchemaCalls::inData));
        confirmed(routes.delete(one, ADMINS, "Drop a table"))
                .parameters(DRY_RUN)
                .responds(200, reply)
                .handle(calls.to(tables.drop(), SchemaCalls::inData));
        routes.post("/api/schema/adopt", ADMINS, "Serve tables that already exist")
                .parameters(DRY_RUN)
                .acceptsOptional(AdoptionRequest.class)
                .responds(200, AdoptionResult.class, "What was adopted, and what was not.")
                .handle(calls.to(SchemaContract.ADOPT, SchemaCalls::bare));
    }

    private void mountCollections(Routes routes) {
        SchemaContract.Tables collections = SchemaContract.COLLECTIONS;
        String all = "/api/collections";
        String one = all + "/:target";
        Payload reply = Payload.json(Shape.of(CollectionDefinition.class), "The collection.");
        routes.get(all, ADMINS, "List collections")
                .responds(200, Shape.listOf(CollectionDefinition.class), "Every collection.")
                .handle(calls.to(collections.list(), SchemaCalls::bare));
        routes.post(all, ADMINS, "Create a collection")
                .accepts(CollectionDefinition.class)
                .responds(201, reply)
                .handle(calls.to(collections.create(), SchemaCalls::created));
        routes.get(one, ADMINS, "Get a collection")
                .responds(200, reply)
                .handle(calls.to(collections.get(), SchemaCalls::bare));
        confirmed(routes.patch(one, ADMINS, "Change a collection"))
                .parameters(DRY_RUN)
                .accepts(CollectionDefinition.class)
                .responds(200, reply)
                .handle(calls.to(collections.alter(), SchemaCalls::bare));
        confirmed(routes.delete(one, ADMINS, "Drop a collection"))
                .responds(204, DONE)
                .handle(calls.to(collections.drop(), _ -> Reply.noContent()));
        routes.get(one + "/views", ADMINS, "List a collection's views")
                .responds(200, ViewList.class, "Its views.")
                .handle(calls.to(SchemaContract.LIST_VIEWS, SchemaCalls::bare));
        routes.delete(one + "/views/:name", ADMINS, "Drop a view")
                .responds(204, DONE)
                .handle(exchange -> calls.call(
                        SchemaContract.DROP_VIEW,
                        exchange,
                        Json.object().put("name", exchange.path("name")),
                        _ -> Reply.noContent()));
    }

    private void mountDatabases(Routes routes) {
        String all = "/api/databases";
        String one = all + "/:target";
        Payload reply = Payload.json(Shape.of(SavedDatabase.class), "The database.");
        routes.get(all, ADMINS, "List databases")
                .responds(200, Shape.listOf(SavedDatabase.class), "Every database.")
                .handle(calls.to(SchemaContract.LIST_DATABASES, SchemaCalls::bare));
        routes.post(all, ADMINS, "Create a database")
                .accepts(DatabaseDefinition.class)
                .responds(201, reply)
                .handle(calls.to(SchemaContract.CREATE_DATABASE, SchemaCalls::created));
        routes.patch(one, ADMINS, "Change a database's description or roles")
                .accepts(DatabaseDefinition.class)
                .responds(200, reply)
                .handle(calls.to(SchemaContract.ALTER_DATABASE, SchemaCalls::bare));
        confirmed(routes.delete(one, ADMINS, "Drop a database"))
                .responds(204, DONE)
                .handle(calls.to(SchemaContract.DROP_DATABASE, _ -> Reply.noContent()));
    }
}
