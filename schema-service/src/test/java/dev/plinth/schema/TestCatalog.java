package dev.plinth.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.api.DatabasesApi;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlanner;
import dev.plinth.store.read.Reader;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import dev.plinth.testkit.RandomTables;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A catalog that is changed through the editor and the planner, with no database. JSON is written with single quotes. */
public final class TestCatalog {
    public static final CatalogEditor EDITOR = new CatalogEditor(Limits.DEFAULT, true, new NoSqlViews());

    private final List<String> warnings = new ArrayList<>();
    private Catalog catalog = DatabasesApi.withDefault(Catalog.EMPTY, Instant.EPOCH);

    public static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }

    public Catalog catalog() {
        return catalog;
    }

    public List<String> warnings() {
        return warnings;
    }

    public DocumentNode input(JsonNode json) {
        return DocumentNode.of(json, warnings::add);
    }

    public TableDefinition table(String name) {
        return catalog.findDefinition(Database.DEFAULT, name).orElseThrow();
    }

    /** As a client reads it. */
    public ObjectNode document(String name) {
        return (ObjectNode) Json.read(TableDocument.write(catalog, table(name)).toString());
    }

    public ObjectNode column(String table, String name) {
        return named(document(table).get("columns"), name);
    }

    public static ObjectNode named(JsonNode items, String name) {
        return (ObjectNode) items.valueStream()
                .filter(item -> item.get("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** The tables without their ids, which differ from server to server. */
    public JsonNode portable() {
        return RandomTables.withoutIdsOrOrder(Json.array()
                .addAll(catalog.definitions().stream()
                        .map(table -> document(table.name()))
                        .toList()));
    }

    public SchemaPlan create(String document) {
        return create(json(document));
    }

    public SchemaPlan create(JsonNode document) {
        return commit(EDITOR.edit(catalog, TableEdit.create(Database.DEFAULT, input(document))));
    }

    public SchemaPlan change(String table, String document) {
        return change(table, json(document));
    }

    public SchemaPlan change(String table, JsonNode document) {
        return commit(EDITOR.edit(catalog, TableEdit.change(table(table), input(document))));
    }

    /** Sends the table's columns back, with these keys of one of them changed. */
    public SchemaPlan changeColumn(String table, String column, String keys) {
        ObjectNode change = document(table).retain("columns");
        named(change.get("columns"), column).retain("id", "name").setAll((ObjectNode) json(keys));
        return change(table, change);
    }

    public SchemaPlan drop(String table) {
        return commit(EDITOR.edit(catalog, List.of(), List.of(table(table)), warnings::add));
    }

    public SchemaPlan commit(Catalog wanted) {
        SchemaPlan plan = SchemaPlanner.plan(catalog, wanted);
        catalog = plan.after();
        return plan;
    }

    /** Only a database can check a view's SQL, so such views are tested end to end. */
    private static final class NoSqlViews implements SqlViews {
        @Override
        public List<Column> describe(SqlView view) {
            throw new UnsupportedOperationException();
        }

        @Override
        public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
            throw new UnsupportedOperationException();
        }
    }
}
