package dev.plinth.schema.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.View;
import dev.plinth.schema.change.CatalogCache;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.document.ViewDocument;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;

/** Lists and drops a table's views. They are saved with the table. Every method blocks. */
public record ViewsApi(CatalogCache catalogs, SchemaChangeRunner changes, CatalogEditor editor) {
    public SchemaReply list(SchemaRequest request) {
        TableDefinition table = TablesApi.target(catalogs.refresh(), request);
        ObjectNode reply = Json.object();
        ArrayNode views = reply.putArray("views");
        table.views()
                .forEach(
                        view -> views.addObject().put("name", name(table, view)).setAll(ViewDocument.write(view)));
        return SchemaReply.of(reply);
    }

    /** The view goes by its name or its slug. */
    public SchemaReply drop(SchemaRequest request) {
        return changes.run(change -> {
            TableDefinition table = TablesApi.target(change.catalog(), request);
            JsonNode name = request.body().path("name");
            View dropped = table.views().stream()
                    .filter(view -> name(table, view).equals(name.asText())
                            || view.slug().equals(name.asText()))
                    .findFirst()
                    .orElseThrow(() ->
                            ErrorCode.NOT_FOUND.because(table.name() + " has no view " + Json.excerpt(name) + "."));
            JsonNode patch = Json.object()
                    .set(
                            "views",
                            ViewDocument.writeAll(table.views().stream()
                                    .filter(view -> !view.equals(dropped))
                                    .toList()));
            return change.submit(
                    request,
                    editor.edit(change.catalog(), TableEdit.change(table, change.input(patch))),
                    () -> ViewDocument.write(dropped));
        });
    }

    private static String name(TableDefinition table, View view) {
        return table.name() + "_view_" + view.slug();
    }
}
