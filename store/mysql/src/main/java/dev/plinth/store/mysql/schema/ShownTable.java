package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.sql.Sql;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A table as the server would write it out, which is how to put back exactly what a change takes away.
 *
 * @param parts its columns, indexes and constraints, one to a line
 */
record ShownTable(List<String> parts) {
    private static final Set<Integer> MISSING = Set.of(1049, 1146);
    private static final Pattern AFTER_TYPE = Pattern.compile(" (NOT NULL|NULL|DEFAULT|AUTO_INCREMENT)\\b");

    /** Empty if there is no such table or view. */
    static Optional<ShownTable> of(SchemaSession session, TableName table) {
        return session.unless(MISSING, "SHOW CREATE TABLE " + session.names().table(table))
                .map(rows -> new ShownTable(rows.iterator()
                        .next()
                        .getString(1)
                        .lines()
                        .filter(line -> line.startsWith("  "))
                        .map(line -> line.strip().replaceFirst(",$", ""))
                        .toList()));
    }

    /** The server ignores the case of a column's name. */
    Optional<String> column(String name) {
        String start = Sql.quote(name) + " ";
        return parts.stream()
                .filter(part -> part.regionMatches(true, 0, start, 0, start.length()))
                .findFirst();
    }

    String requireColumn(String name) {
        return column(name)
                .orElseThrow(() -> StoreErrors.changeRefused("the column \"" + name + "\" was dropped outside Plinth"));
    }

    String typeOf(String column) {
        return AFTER_TYPE
                .split(requireColumn(column).substring(Sql.quote(column).length() + 1), 2)[0];
    }

    Optional<String> index(String name) {
        return starting("KEY " + Sql.quote(name)).or(() -> starting("UNIQUE KEY " + Sql.quote(name)));
    }

    Optional<String> constraint(String name) {
        return starting("CONSTRAINT " + Sql.quote(name));
    }

    String primaryKey() {
        return starting("PRIMARY KEY").orElseThrow();
    }

    /** The names of Plinth's foreign keys on a column. */
    List<String> foreignKeysOn(String column) {
        return parts.stream()
                .filter(part -> part.startsWith("CONSTRAINT \"plinth_reference_")
                        && part.contains(" FOREIGN KEY (" + Sql.quote(column) + ")"))
                .map(part -> part.split("\"", 3)[1])
                .toList();
    }

    private Optional<String> starting(String start) {
        return parts.stream().filter(part -> part.startsWith(start)).findFirst();
    }
}
