package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.document.DocumentNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** {@code data-migration.json}. Its deletions come before its upserts, so that a table can be emptied and refilled. */
final class DataMigration {
    private static final String UNIQUE = "_unique";
    private static final String DELETED_RECORDS = "_deletedRecords";
    private static final String DELETED_TABLES = "_deletedTables";

    private final List<Entry> operations = new ArrayList<>();
    private final Limits limits;

    /** One operation, known to the journal by its digest. */
    record Entry(String digest, DataWrite data) {
        boolean deletes() {
            return data.write() instanceof Write.DeleteWhere;
        }
    }

    /** Refuses a malformed file. */
    DataMigration(DocumentNode file, Limits limits) {
        this.limits = limits;
        for (DocumentNode deletion : file.get(DELETED_RECORDS).items()) {
            deletion.warnOfKeysBeyond(Set.of("table", "filter"));
            DocumentNode filter = deletion.get("filter");
            add(
                    DELETED_RECORDS,
                    filter.json(),
                    new Write.DeleteWhere(deletion.get("table").text(), filter(filter)),
                    deletion);
        }
        file.get(DELETED_TABLES)
                .items()
                .forEach(table -> add(
                        DELETED_TABLES, Json.object(), new Write.DeleteWhere(table.text(), Filter.EVERYTHING), table));
        for (String table : file.keys()) {
            if (!table.equals(DELETED_RECORDS) && !table.equals(DELETED_TABLES)) {
                DocumentNode given = file.get(table);
                (given.json().isObject() ? List.of(given) : given.items())
                        .forEach(record -> add("upsert", record.json(), upsert(table, record), record));
            }
        }
    }

    List<Entry> operations() {
        return operations;
    }

    private void add(String verb, JsonNode content, Write write, DocumentNode place) {
        operations.add(new Entry(OperationDigest.digest(verb, write.table(), content), new DataWrite(write, place)));
    }

    /** A new record also gets the values that its filter asks for, so that the filter finds it. */
    private Write upsert(String table, DocumentNode record) {
        Filter filter = filter(record.get(UNIQUE));
        ObjectNode values = record.object().deepCopy().without(UNIQUE);
        ObjectNode created = values.deepCopy();
        addEqualities(filter, created);
        return new Write.UpdateWhere(table, filter, values, created);
    }

    private static void addEqualities(Filter filter, ObjectNode record) {
        if (filter instanceof Filter.And and) {
            and.parts().forEach(part -> addEqualities(part, record));
        } else if (filter
                        instanceof
                        Filter.At(String field, Filter.Test(Operator operator, Operand.Literal(JsonNode value)))
                && operator == Operator.EQUAL) {
            record.putIfAbsent(field, value);
        }
    }

    /** A filter that was left out must not come to mean every row. */
    private Filter filter(DocumentNode input) {
        Filter filter;
        try {
            filter = Filters.parse(input.json(), limits);
        } catch (PlinthException malformed) {
            throw malformed.at(input.path());
        }
        if (filter.equals(Filter.EVERYTHING)) {
            throw input.expected("a filter that picks the records");
        }
        return filter;
    }
}
