package dev.plinth.schema.adoption;

import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.store.schema.FoundTable;
import java.util.List;
import java.util.Set;

/** Serves tables that already exist in a database, and alters none of them. */
public record AdoptionApi(SchemaChangeRunner changes, CatalogEditor editor) {
    /** Blocks. */
    public SchemaReply adopt(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            String database =
                    catalog.requireDatabase(request.scope().database()).name();
            DocumentNode body = change.input(request.body());
            body.warnOfKeysBeyond(Set.of("tables"));
            List<FoundTable> found = change.inspect(database);
            List<FoundTable> chosen = body.get("tables").isAbsent()
                    ? found.stream()
                            .filter(table -> catalog.find(database, table.name())
                                    .filter(served -> served.database().equals(database))
                                    .isEmpty())
                            .toList()
                    : body.get("tables").items().stream()
                            .map(name -> named(found, name))
                            .distinct()
                            .toList();
            Adoption adoption = new Adoption(catalog, database, chosen, change::warn);
            if (request.dryRun()) {
                return new SchemaReply(adoption.report().put("dryRun", true), change.warnings());
            }
            return change.submit(
                    request, editor.edit(catalog, adoption.edits(), List.of(), change::warn), adoption::report);
        });
    }

    private static FoundTable named(List<FoundTable> tables, DocumentNode name) {
        return tables.stream()
                .filter(table -> table.name().equals(name.text()))
                .findFirst()
                .orElseThrow(() -> name.mistake("the database holds no table " + Json.excerpt(name.json())));
    }
}
