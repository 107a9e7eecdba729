package dev.plinth.schema.files;

import dev.plinth.core.contract.records.Write;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import java.util.List;
import java.util.Optional;

/** A write that a data file asks for, with its place in the file. */
record DataWrite(Write write, DocumentNode place) {
    /** The table that a file names, unless there is none for it to write to. */
    static Optional<Table> table(Catalog catalog, String name, DocumentNode place) {
        Optional<Table> table = catalog.find(Database.DEFAULT, name)
                .filter(found -> found.definition().kind() != TableDefinition.Kind.INTERNAL);
        if (table.isEmpty()) {
            place.warn("there is no table " + name + ", so there is nothing to do");
        }
        return table;
    }

    /** These writes are a service's, so the engine would let them set the columns that only Plinth may. */
    static void refuseSecrets(Catalog catalog, Table table, DocumentNode record) {
        for (String key : record.keys()) {
            DocumentNode value = record.get(key);
            if (table.column(key)
                    .filter(column -> column.audience() == Column.Audience.SYSTEM)
                    .isPresent()) {
                throw value.mistake("a secret cannot be set from a file");
            }
            table.link(key)
                    .ifPresent(link -> (value.json().isArray() ? value.items() : List.of(value))
                            .stream()
                                    .filter(related -> related.json().isObject())
                                    .forEach(related -> refuseSecrets(catalog, catalog.target(link), related)));
        }
    }
}
