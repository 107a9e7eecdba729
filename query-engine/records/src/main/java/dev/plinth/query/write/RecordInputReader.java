package dev.plinth.query.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Reads the JSON of a write into a {@link RecordInput}, refusing unknown fields and bad values by name. */
final class RecordInputReader {
    private final Access access;
    private final Table table;
    private final FieldAccess fields;
    private final boolean keepsTimes;

    /** @param keepsTimes whether creation and update times are taken as given, and not ignored */
    RecordInputReader(Access access, Table table, boolean keepsTimes) {
        this.access = access;
        this.table = table;
        this.fields = access.fields(table);
        this.keepsTimes = keepsTimes;
    }

    RecordInput read(ObjectNode record) {
        RecordInput input = new RecordInput(table);
        for (Map.Entry<String, JsonNode> field : record.properties()) {
            String name = field.getKey();
            Optional<Column> column = writableColumn(name);
            if (column.isPresent()) {
                column(input, column.get(), name, field.getValue());
            } else if (name.endsWith("+") && fields.link(name).isEmpty()) {
                increment(input, name.substring(0, name.length() - 1), field.getValue());
            } else if (!isWarnings(name)) {
                relation(input, fields.requireLink(name), field.getValue());
            }
        }
        return input;
    }

    /** The answer to saving a custom route may have this key, and a client may send that answer back. */
    private boolean isWarnings(String name) {
        return name.equals("warnings")
                && ScriptWrites.holdsScripts(table)
                && fields.link(name).isEmpty();
    }

    /** A password is a secret to read, but an admin may set one. */
    private Optional<Column> writableColumn(String name) {
        return AccountWrites.isPassword(table, name) ? table.column(name) : fields.column(name);
    }

    private void column(RecordInput input, Column column, String name, JsonNode value) {
        Optional<Link.Reference> reference = table.referenceOn(column);
        boolean leftToGenerate =
                column.origin() != Column.Origin.GIVEN && (value.isNull() || "".equals(value.textValue()));
        if (reference.isPresent()) {
            parent(input, reference.get(), name, value);
        } else if (!leftToGenerate && (keepsTimes || !column.keptByClock())) {
            if (column.primary() && "".equals(value.textValue())) {
                throw invalid(name, "is the key, and cannot be empty");
            }
            input.set(column, Values.toStore(column, name, AccountWrites.normalised(table, column, value)));
        }
    }

    private void increment(RecordInput input, String name, JsonNode amount) {
        Column column = fields.column(name).orElseThrow(() -> table.unknownField(name + "+"));
        if (!column.kind().isNumeric()
                || column.primary()
                || table.referenceOn(column).isPresent()) {
            throw invalid(name, "is not a number that can be added to");
        }
        // Whether the sum is within the column's range would tell of a hidden value.
        fields.requireAlways(fields.readable(column), "add to", name);
        input.increments().add(new RecordInput.Increment(column, (BigDecimal)
                Values.toCompare(ValueKind.DECIMAL, name + "+", amount)));
    }

    private void relation(RecordInput input, Link link, JsonNode value) {
        if (link instanceof Link.Reference reference) {
            parent(input, reference, link.name(), value);
            return;
        }
        if (!value.isNull() && value.isArray() != link.toMany()) {
            throw invalid(link.name(), link.toMany() ? "takes an array of ids or records" : "takes one id or record");
        }
        Table target = access.catalog().target(link);
        Set<List<Object>> keys = new LinkedHashSet<>();
        List<RecordInput.Nested> records = new ArrayList<>();
        List<RecordId> compositeIds = new ArrayList<>();
        for (JsonNode item : value.isArray() || value.isNull() ? value : List.of(value)) {
            if (target.key().size() > 1 && !item.isObject()) {
                compositeIds.add(RecordId.textOf(item)
                        .flatMap(id -> RecordId.parse(target, id))
                        .orElseThrow(() -> invalid(link.name(), "takes ids whose parts are joined by commas")));
                keys.add(compositeIds.getLast().key());
            } else {
                keyIn(target, link.name(), item)
                        .ifPresentOrElse(keys::add, () -> records.add(nested(target, link.name(), item)));
            }
        }
        input.members().add(new RecordInput.Members(link, List.copyOf(keys), records, compositeIds));
    }

    private void parent(RecordInput input, Link.Reference link, String name, JsonNode value) {
        Column column = link.join().from();
        Optional<List<Object>> key =
                value.isNull() ? Optional.empty() : keyIn(access.catalog().target(link), name, value);
        boolean nested = key.isEmpty() && value.isObject();
        Object linked = nested ? null : key.isPresent() ? key.get().getFirst() : Values.toStore(column, name, value);
        boolean alreadyNested =
                input.parents().stream().anyMatch(parent -> parent.link().equals(link));
        if (alreadyNested || (input.has(column) && (nested || !Objects.equals(input.value(column), linked)))) {
            throw invalid(link.name(), "and \"" + column.name() + "\" are one field, but are given different values");
        }
        if (nested) {
            input.parents()
                    .add(new RecordInput.NestedParent(
                            link, nested(access.catalog().target(link), name, value)));
        } else {
            input.set(column, linked instanceof Long number ? Values.toStore(column, name, Json.tree(number)) : linked);
        }
    }

    private static RecordInput.Nested nested(Table target, String field, JsonNode record) {
        Column key = target.key().getFirst();
        JsonNode id = record.path(key.name());
        boolean given = record.hasNonNull(key.name()) && !"".equals(id.textValue());
        return new RecordInput.Nested((ObjectNode) record, given ? Values.toCompare(key, field, id) : null);
    }

    /** The key in an id or an {@code {id}}; empty for an object that holds anything else, which is a record to write. */
    private static Optional<List<Object>> keyIn(Table target, String field, JsonNode item) {
        Column key = target.key().getFirst();
        JsonNode id = item;
        if (item.isObject()) {
            String only = item.size() == 1 ? item.fieldNames().next() : "";
            if (target.key().size() > 1
                    || !(only.equals(key.name())
                            || (only.equals("id") && target.column("id").isEmpty()))) {
                return Optional.empty();
            }
            id = item.get(only);
        }

        return Optional.of(List.of(Values.toCompare(key, field, id)));
    }

    private static PlinthException invalid(String field, String reason) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + field + "\" " + reason + ".")
                .with("field", field);
    }
}
