package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Route;
import java.time.Instant;
import java.util.List;

/** OpenAPI documents of a database with no tables. */
final class TestDocuments {
    static final Caller ADMIN = new Caller.Account("1", true, Json.object(), "", false);

    private TestDocuments() {}

    static JsonNode of(List<Route> routes, Caller reader) {
        Database database = new Database(1, Database.DEFAULT, null, null, Instant.EPOCH, Instant.EPOCH);
        Catalog catalog = new Catalog(1, Long.MAX_VALUE, List.of(database), List.of());
        return new OpenApiDocument(new Access(catalog, reader, Limits.DEFAULT, Instant.EPOCH), Database.DEFAULT)
                .write(routes);
    }
}
