package dev.plinth.gateway.schema;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;

/** The routes of tables, views and databases. */
public final class SchemaRoutes {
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
        routes.get(all, ADMINS, "List tables").handle(calls.to(tables.list(), SchemaCalls::inData));
        routes.post(all, ADMINS, "Create a table").handle(calls.to(tables.create(), SchemaCalls::inData));
        routes.get(one, ADMINS, "Get a table").handle(calls.to(tables.get(), SchemaCalls::inData));
        routes.patch(one, ADMINS, "Change a table").handle(calls.to(tables.alter(), SchemaCalls::inData));
        routes.delete(one, ADMINS, "Drop a table").handle(calls.to(tables.drop(), SchemaCalls::inData));
        routes.post("/api/schema/adopt", ADMINS, "Serve tables that already exist")
                .handle(calls.to(SchemaContract.ADOPT, SchemaCalls::bare));
    }

    private void mountCollections(Routes routes) {
        SchemaContract.Tables collections = SchemaContract.COLLECTIONS;
        String all = "/api/collections";
        String one = all + "/:target";
        routes.get(all, ADMINS, "List collections").handle(calls.to(collections.list(), SchemaCalls::bare));
        routes.post(all, ADMINS, "Create a collection").handle(calls.to(collections.create(), SchemaCalls::created));
        routes.get(one, ADMINS, "Get a collection").handle(calls.to(collections.get(), SchemaCalls::bare));
        routes.patch(one, ADMINS, "Change a collection").handle(calls.to(collections.alter(), SchemaCalls::bare));
        routes.delete(one, ADMINS, "Drop a collection").handle(calls.to(collections.drop(), _ -> Reply.noContent()));
        routes.get(one + "/views", ADMINS, "List a collection's views")
                .handle(calls.to(SchemaContract.LIST_VIEWS, SchemaCalls::bare));
        routes.delete(one + "/views/:name", ADMINS, "Drop a view")
                .handle(exchange -> calls.call(
                        SchemaContract.DROP_VIEW,
                        exchange,
                        Json.object().put("name", exchange.path("name")),
                        _ -> Reply.noContent()));
    }

    private void mountDatabases(Routes routes) {
        String all = "/api/databases";
        String one = all + "/:target";
        routes.get(all, ADMINS, "List databases").handle(calls.to(SchemaContract.LIST_DATABASES, SchemaCalls::bare));
        routes.post(all, ADMINS, "Create a database")
                .handle(calls.to(SchemaContract.CREATE_DATABASE, SchemaCalls::created));
        routes.patch(one, ADMINS, "Change a database's description or roles")
                .handle(calls.to(SchemaContract.ALTER_DATABASE, SchemaCalls::bare));
        routes.delete(one, ADMINS, "Drop a database")
                .handle(calls.to(SchemaContract.DROP_DATABASE, _ -> Reply.noContent()));
    }
}
