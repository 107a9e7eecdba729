package dev.plinth.schema.restore;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlanner;
import dev.plinth.store.schema.BulkLoader;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.SchemaStore;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Builds a backup's databases, tables and rows in an empty store, all or nothing. Keys between tables are added after
 * the rows, so rows may refer to each other in any order.
 */
public final class BackupLoader {
    /** The rows of a backup. */
    @FunctionalInterface
    public interface SavedRows {
        /** Gives a table's rows in batches, each with a cell for each of {@code columns}. It may be asked again. */
        void read(Table table, List<Column> columns, Consumer<List<Object[]>> batches);
    }

    private final SchemaStore store;

    public BackupLoader(SchemaStore store) {
        this.store = store;
    }

    /** Blocks. */
    public void requireEmpty() {
        requireEmpty(store.load(Catalog.EMPTY));
    }

    /** Blocks. */
    public void run(Manifest manifest, SavedRows rows) {
        SchemaPlan plan = plan(manifest.catalog());
        List<SchemaStep> steps =
                plan.steps().stream().map(SchemaPlan.Planned::step).toList();
        Predicate<SchemaStep> makesRoom =
                step -> step instanceof SchemaStep.CreateDatabase || step instanceof SchemaStep.CreateTable;
        store.change(transaction -> {
            requireEmpty(transaction.load(Catalog.EMPTY));
            transaction.expect(plan.layouts());
            steps.stream().filter(makesRoom).forEach(transaction::apply);
            BulkLoader loader = transaction.loader();
            manifest.tables().forEach(saved -> fill(loader, plan.after().table(saved.id()), saved, rows));
            manifest.eventHeads().forEach(loader::numberEventsAfter);
            steps.stream().filter(makesRoom.negate()).forEach(transaction::apply);
            manifest.ledger().forEach((section, notes) -> notes.forEach(transaction.ledger(section)::put));
            transaction.save(plan.before(), plan.after());
            return Nothing.NOTHING;
        });
    }

    /** The columns that a saved table's cells are of. */
    public static List<Column> columns(Table table, Manifest.SavedTable saved) {
        Map<Long, Column> byId = table.columns().stream().collect(Collectors.toMap(Column::id, Function.identity()));
        return saved.columns().stream().map(id -> requireNonNull(byId.get(id))).toList();
    }

    private static void fill(BulkLoader loader, Table table, Manifest.SavedTable saved, SavedRows rows) {
        List<Column> columns = columns(table, saved);
        rows.read(table, columns, batch -> loader.insert(table, columns, batch));
        for (Column column : columns) {
            long last = saved.lastGenerated().getOrDefault(column.id(), 0L);
            if (last > 0) {
                loader.generateAfter(table, column, last);
            }
        }
    }

    /** A table that was adopted is now one that Plinth made. */
    private static SchemaPlan plan(Catalog saved) {
        List<TableDefinition> definitions = saved.definitions().stream()
                .map(table -> table.kind() == TableDefinition.Kind.ADOPTED ? owned(table) : table)
                .toList();
        return SchemaPlanner.plan(
                new Catalog(saved.version() - 1, 1, List.of(), List.of()),
                new Catalog(saved.version(), saved.nextId(), saved.databases(), definitions));
    }

    private static TableDefinition owned(TableDefinition adopted) {
        ObjectNode definition = (ObjectNode) Json.tree(adopted);
        return Json.read(Json.bytes(definition.put("kind", TableDefinition.Kind.OWN.name())), TableDefinition.class);
    }

    private static void requireEmpty(Catalog present) {
        if (present.version() > 0) {
            throw ErrorCode.CONFLICT.because("The target is not empty: Plinth has run on it before. "
                    + "Restore into a new data folder, or with DATABASE_URL into a new database.");
        }
    }
}
