package dev.plinth.query.transfer.out;

import com.fasterxml.jackson.core.JsonPointer;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.transfer.ExportRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.formats.write.ExportColumn;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.plan.RecordShape;
import dev.plinth.query.read.Lister;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an export reads and which columns it has. Making one refuses whatever the caller may not ask. */
public final class ExportPlan {
    private final Access access;
    private final Table table;
    private final ExportRequest request;
    private final Rendering rendering;
    private final Selection selection;
    private final List<ExportColumn> columns = new ArrayList<>();

    private ExportPlan(Access access, Table table, ExportRequest request) {
        this.access = access;
        this.table = table;
        this.request = request;
        boolean json = request.format() == ExportRequest.Format.JSON || request.format() == ExportRequest.Format.JSONL;
        this.rendering = new Rendering(Rendering.Layout.EXPANDED, json && request.bigNumbersAsText());
        List<List<String>> paths =
                request.fields().stream().map(PathSyntax::path).toList();
        this.selection = paths.isEmpty() ? everything() : selection(paths, 0);
        addColumns(RecordPlan.of(access, table, selection, rendering).shape(), "", JsonPointer.empty());
        List<String> asked = paths.stream().map(path -> String.join(".", path)).toList();
        columns.sort(Comparator.comparingInt(
                column -> asked.indexOf(asked.contains(column.header()) ? column.header() : Selection.ALL)));
    }

    public static ExportPlan of(Access access, ExportRequest request) {
        Table table = access.table(request.scope().database(), request.table());
        access.require(table, Action.LIST);
        return new ExportPlan(access, table, request);
    }

    Table table() {
        return table;
    }

    ExportRequest.Format format() {
        return request.format();
    }

    List<ExportColumn> columns() {
        return columns;
    }

    Future<Page> page(Lister lister, @Nullable String cursor, int rows) {
        Query query = new Query(request.filter(), request.sort(), selection, 0, rows);
        return lister.list(
                access,
                table,
                new ListRequest(request.scope(), table.name(), query, cursor, null, Set.of(), rendering));
    }

    /** All that is stored, each thing once: unlike a list, with vectors, and with one name for a foreign key. */
    private Selection everything() {
        List<Column> declared = table.definition().columns().stream()
                .filter(column -> column.audience() != Column.Audience.SYSTEM)
                .toList();
        Stream<String> relations = table.links().stream()
                .filter(link ->
                        link.owning() && access.fields(table).link(link.name()).isPresent())
                .filter(link -> !(link instanceof Link.Reference reference
                        && declared.contains(reference.join().from())))
                .map(Link::name);
        return new Selection(
                Stream.of(
                                declared.stream()
                                        .filter(column -> !column.keptByClock())
                                        .map(Column::name),
                                relations,
                                declared.stream().filter(Column::keptByClock).map(Column::name))
                        .flatMap(names -> names)
                        .toList(),
                List.of());
    }

    private Selection selection(List<List<String>> paths, int depth) {
        if (depth > access.limits().relationDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("Relations are nested more than "
                    + access.limits().relationDepth() + " deep (MAX_RELATION_DEPTH).");
        }
        List<String> fields = new ArrayList<>();
        Map<String, List<List<String>>> deeper = new LinkedHashMap<>();
        for (List<String> path : paths) {
            if (path.size() == depth + 1) {
                fields.add(path.getLast());
            } else {
                deeper.computeIfAbsent(path.get(depth), _ -> new ArrayList<>()).add(path);
            }
        }
        List<Selection.Expansion> expansions = new ArrayList<>();
        deeper.forEach((relation, through) ->
                expansions.add(new Selection.Expansion(relation, relation, Query.of(selection(through, depth + 1)))));
        return new Selection(fields, expansions);
    }

    private void addColumns(RecordShape shape, String prefix, JsonPointer place) {
        for (RecordShape.Slot slot : shape.fields()) {
            ValueKind kind = switch (slot.content()) {
                case RecordShape.Value value -> value.column().kind();
                case RecordShape.Encrypted value -> value.column().kind();
                case RecordShape.Nested _, RecordShape.Many _ -> ValueKind.JSON;
            };
            columns.add(new ExportColumn(prefix + slot.key(), place.appendProperty(slot.key()), kind));
        }
        for (RecordShape.Slot slot : shape.expanded()) {
            if (!(slot.content() instanceof RecordShape.Nested nested)) {
                throw ErrorCode.INVALID_REQUEST.because("A cell holds one value, but " + prefix + slot.key()
                        + " leads to many records. Name the relation alone for their ids, or export the other table.");
            }
            addColumns(
                    nested.shape(),
                    prefix + slot.key() + ".",
                    place.appendProperty("expand").appendProperty(slot.key()));
        }
    }
}
