package dev.plinth.query.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.plan.Projection;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes vectors as ordinary updates, under the caller's rules. An admin's first call gives the table its column. */
record VectorWrites(SearchContext engine, Access access, Table table, SearchContract.Store request) {
    Future<SearchContract.Stored> store() {
        access.require(table, Action.UPDATE);
        if (request.items().size() > access.limits().batchOperations()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "There are more than " + access.limits().batchOperations() + " items (MAX_BATCH_OPERATIONS).");
        }
        String name = request.column();
        List<Column> columns = table.columns().stream()
                .filter(column -> column.kind() == ValueKind.VECTOR
                        && (name == null || column.name().equals(name)))
                .toList();
        if (!columns.isEmpty()) {
            return write(SearchableColumns.usual(table, columns).name());
        }
        String wanted = requireNonNullElse(name, SearchableColumns.USUAL_COLUMN);
        if (table.columnBehind(wanted).isPresent()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "\"" + wanted + "\" is no vector column. Name another in \"column\".");
        }
        access.caller().requireAdmin("add a vector column to " + table.name());
        return checkAhead(wanted).compose(_ -> addColumn(wanted)).compose(_ -> write(wanted));
    }

    /** The column fixes the dimensions for good, so a call that would be refused must not leave one behind. */
    private Future<?> checkAhead(String name) {
        Column column =
                Column.plain(0, name, ColumnType.VECTOR).withOptions(ColumnOptions.ofVector(dimensions(), null));
        QueryVectors.parse(
                column,
                name,
                request.items().stream().map(SearchContract.Item::vector).toList());
        Map<String, String> idsByKey = new LinkedHashMap<>();
        request.items().forEach(item -> idsByKey.put(RowKeys.ofId(table, item.recordId()), item.recordId()));
        return engine.select(table)
                .rows(new Projection(), Condition.TRUE, List.copyOf(idsByKey.keySet()))
                .map(rows -> {
                    idsByKey.forEach((key, id) -> {
                        if (!rows.containsKey(key)) {
                            throw RecordKeys.notFound(table, id);
                        }
                    });
                    return rows;
                });
    }

    /** It goes as the admin's own request, which could not drop a column that someone has just added without asking. */
    private Future<?> addColumn(String name) {
        ObjectNode change = Json.object();
        ArrayNode columns = change.putArray("columns");
        table.definition().columns().stream()
                .filter(column -> column.audience() != Column.Audience.SYSTEM)
                .forEach(column -> columns.addObject().put("id", column.id()));
        columns.addObject()
                .put("name", name)
                .put("type", "vector")
                .putObject("options")
                .put("dimensions", dimensions());
        return engine.bus()
                .call(
                        SchemaContract.TABLES.alter(),
                        new SchemaRequest(request.scope(), table.name(), change, false, null));
    }

    private Future<SearchContract.Stored> write(String column) {
        List<Write> writes = request.items().stream()
                .<Write>map(item -> new Write.Update(
                        table.name(),
                        item.recordId(),
                        Json.object().set(column, item.vector()),
                        null,
                        Selection.NOTHING))
                .toList();
        return engine.bus()
                .call(
                        RecordsContract.WRITE,
                        new WriteRequest(request.scope(), writes, request.batch(), Rendering.PLAIN, null))
                .map(new SearchContract.Stored(dimensions()));
    }

    private int dimensions() {
        return request.items().getFirst().vector().size();
    }
}
