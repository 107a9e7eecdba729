package dev.plinth.schema.api;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.change.CatalogCache;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Lists, creates, changes and drops tables, in one format. Every method blocks. */
public record TablesApi(
        DocumentFormat format, CatalogCache catalogs, SchemaChangeRunner changes, CatalogEditor editor) {
    /** The database's own tables, then the system tables that every database sees. */
    public SchemaReply list(SchemaRequest request) {
        Catalog catalog = catalogs.refresh();
        String database = catalog.requireDatabase(request.scope().database()).name();
        return SchemaReply.of(Json.array()
                .addAll(catalog.definitions().stream()
                        .filter(table -> isSeenFrom(database, table))
                        .sorted(Comparator.comparing(table -> table.kind() == TableDefinition.Kind.SYSTEM))
                        .map(table -> format.write(catalog, table))
                        .toList()));
    }

    public SchemaReply get(SchemaRequest request) {
        Catalog catalog = catalogs.refresh();
        return SchemaReply.of(format.write(catalog, target(catalog, request)));
    }

    public SchemaReply create(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            String database =
                    catalog.requireDatabase(request.scope().database()).name();
            DocumentNode document = format.read(catalog, null, change.input(request.body()));
            Catalog wanted = editor.edit(catalog, TableEdit.create(database, document));
            return change.submit(
                    request,
                    wanted,
                    () -> format.write(
                            change.catalog(),
                            change.catalog()
                                    .find(database, document.get("name").text())
                                    .orElseThrow()
                                    .definition()));
        });
    }

    public SchemaReply alter(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            TableDefinition table = target(catalog, request);
            Catalog wanted = editor.edit(
                    catalog, TableEdit.change(table, format.read(catalog, table, change.input(request.body()))));
            return change.submit(
                    request,
                    wanted,
                    () -> format.write(
                            change.catalog(),
                            change.catalog().definition(table.id()).orElseThrow()));
        });
    }

    /** Answers with the table as it was. */
    public SchemaReply drop(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            TableDefinition table = target(catalog, request);
            return change.submit(
                    request,
                    editor.edit(catalog, List.of(), List.of(table), change::warn),
                    () -> format.write(catalog, table));
        });
    }

    /** By name, or else by id. */
    static TableDefinition target(Catalog catalog, SchemaRequest request) {
        String database = catalog.requireDatabase(request.scope().database()).name();
        String target = request.target();
        return catalog.findDefinition(database, target)
                .or(() -> target.matches("\\d{1,18}") ? catalog.definition(Long.parseLong(target)) : Optional.empty())
                .filter(table -> isSeenFrom(database, table))
                .orElseThrow(() -> ErrorCode.TABLE_NOT_FOUND.because("There is no table "
                        + Json.excerpt(TextNode.valueOf(target)) + " in the database " + database + "."));
    }

    private static boolean isSeenFrom(String database, TableDefinition table) {
        return switch (table.kind()) {
            case OWN, ADOPTED -> table.database().equals(database);
            case SYSTEM -> true;
            case INTERNAL, JUNCTION -> false;
        };
    }
}
