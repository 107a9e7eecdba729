package dev.plinth.store.mongo.schema;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CollectionShape;
import dev.plinth.store.mongo.catalog.Sequences;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.Document;

/** What each step does to a draft: to its shape, and where it must, to its documents. */
record MongoSteps(Clock clock, CollectionDrafts drafts, Commands commands, Map<Long, Long> counters) {
    void apply(SchemaStep step) {
        switch (step) {
            // A database is only the start of its collections' names.
            case SchemaStep.CreateDatabase _, SchemaStep.DropDatabase _ -> {}
            case SchemaStep.CreateTable(TableLayout table) -> drafts.create(table);
            case SchemaStep.DropTable(TableName table) -> drafts.drop(table);
            case SchemaStep.RenameTable(TableName table, String to) ->
                drafts.rename(table, new TableName(table.database(), to));
            case SchemaStep.AddColumn(TableName table, Column column) -> addColumn(drafts.alter(table), column);
            case SchemaStep.DropColumn(TableName table, String column) -> dropColumn(drafts.alter(table), column);
            case SchemaStep.RenameColumn(TableName table, String column, String to) ->
                renameColumn(drafts.alter(table), column, to);
            case SchemaStep.AlterColumn(TableName table, Column before, Column after) ->
                alterColumn(drafts.alter(table), before, after);
            case SchemaStep.AddIndex(TableName table, TableLayout.IndexLayout index) ->
                reshape(
                        table,
                        shape -> shape.withIndexes(Stream.concat(
                                shape.indexes().stream(),
                                Stream.of(new CollectionShape.Index(
                                        index.tag(),
                                        index.columns().stream().map(Column::id).toList(),
                                        index.unique())))));
            case SchemaStep.DropIndex(TableName table, TableLayout.IndexLayout index) ->
                reshape(
                        table,
                        shape -> shape.withIndexes(shape.indexes().stream()
                                .filter(each -> !each.tag().equals(index.tag()))));
            case SchemaStep.AddForeignKey(TableName table, TableLayout.ForeignKeyLayout key) ->
                reshape(
                        table,
                        shape -> shape.withReferences(Stream.concat(
                                shape.references().stream(),
                                Stream.of(new CollectionShape.Reference(
                                        key.tag(),
                                        key.join().from().id(),
                                        key.targetId(),
                                        key.join().to().id(),
                                        key.onDelete())))));
            case SchemaStep.DropForeignKey(TableName table, TableLayout.ForeignKeyLayout key) ->
                reshape(
                        table,
                        shape -> shape.withReferences(shape.references().stream()
                                .filter(each -> !each.tag().equals(key.tag()))));
            case SchemaStep.HoldOneRow(TableName table, long _) -> holdOneRow(drafts.alter(table));
            case SchemaStep.AllowManyRows(TableName table, long _) ->
                reshape(table, shape -> shape.holdingOneRow(false));
        }
    }

    private void reshape(TableName table, UnaryOperator<CollectionShape> change) {
        CollectionDraft draft = drafts.alter(table);
        draft.reshape(change.apply(draft.shape()));
    }

    private void addColumn(CollectionDraft draft, Column column) {
        draft.reshape(draft.shape().withColumns(Stream.concat(draft.shape().columns().stream(), Stream.of(column))));
        Instant now = clock.instant();
        if (column.countedByStore() || RowDocuments.defaultOf(column, now) != null) {
            draft.rewrite(document -> fill(document, column, now));
        }
    }

    private static void dropColumn(CollectionDraft draft, String name) {
        draft.reshape(draft.shape()
                .withColumns(draft.shape().columns().stream()
                        .filter(column -> !column.name().equals(name))));
        draft.rewrite(document -> RowDocuments.remove(document, MongoNames.field(name)));
    }

    private static void renameColumn(CollectionDraft draft, String from, String to) {
        ObjectNode renamed = ((ObjectNode) Json.tree(draft.shape().column(from))).put("name", to);
        replace(draft, Json.read(Json.bytes(renamed), Column.class));
        draft.rewrite(document -> RowDocuments.rename(document, MongoNames.field(from), MongoNames.field(to)));
    }

    private void alterColumn(CollectionDraft draft, Column before, Column after) {
        replace(draft, after);
        if (before.storedKind() != after.storedKind()) {
            ValueConversion conversion = new ValueConversion(new Conversion(before, after));
            draft.rewrite(conversion::apply);
        }
        if (after.countedByStore() && !before.countedByStore()) {
            Document highest = Queries.byId(0).append("highest", new Document("$max", "$" + MongoNames.field(after)));
            for (Document found : commands.find(draft.rows(), new Document(), new Document("$group", highest))) {
                counters.put(after.id(), found.get("highest", 0L));
            }
        }
    }

    private void holdOneRow(CollectionDraft draft) {
        draft.reshape(draft.shape().holdingOneRow(true));
        if (commands.exists(draft.rows(), new Document())) {
            return;
        }
        Document row = new Document();
        Instant now = clock.instant();
        for (Column column : draft.shape().columns()) {
            if (column.countedByStore()) {
                counters.putIfAbsent(column.id(), new Sequences(commands).last(column));
            }
            fill(row, column, now);
            if (!column.nullable() && !row.containsKey(MongoNames.field(column))) {
                throw StoreErrors.noOneRow(draft.shape().name().name(), column.name());
            }
        }
        commands.insert(draft.ownRows(), List.of(row));
    }

    private void fill(Document document, Column column, Instant now) {
        RowDocuments.put(
                document,
                column,
                column.countedByStore()
                        ? counters.merge(column.id(), 1L, Long::sum)
                        : RowDocuments.defaultOf(column, now));
    }

    private static void replace(CollectionDraft draft, Column changed) {
        draft.reshape(draft.shape()
                .withColumns(draft.shape().columns().stream()
                        .map(column -> column.id() == changed.id() ? changed : column)));
    }
}
