package dev.plinth.query.keys;

import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.ScriptSecretsContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.store.write.Row;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table whose rows hold sealed values, and how they hold them. */
public record SealedTable(Table table, List<Column> columns, Form form) {
    private static final Pattern IN_EVENT =
            Pattern.compile("\"(\\d{1,18})\":\"(" + FieldCipher.FORMAT + "[A-Za-z0-9+/=]++)\"");

    public enum Form {
        /** Encrypted columns. */
        VALUES,
        /** A {@link SealedJson}. */
        JSON,
        /** A copy of an event. */
        EVENT
    }

    /** Is given each sealed value, and gives what is to stand in its place. */
    @FunctionalInterface
    interface Visitor {
        String visit(long columnId, String sealed);
    }

    /** Of every database, by id. Whatever else comes to be sealed must be added here, or a rotation loses it. */
    public static List<SealedTable> all(Catalog catalog) {
        Stream<SealedTable> encrypted = catalog.definitions().stream()
                .filter(definition -> definition.columns().stream().anyMatch(Column::encrypted))
                .map(definition -> catalog.table(definition.id()))
                .map(table -> new SealedTable(
                        table,
                        table.columns().stream().filter(Column::encrypted).toList(),
                        Form.VALUES));
        Stream<SealedTable> queues = Stream.of(
                        system(catalog, "_idempotency", "reply", Form.JSON),
                        system(catalog, AfterHookRun.TABLE, "run", Form.JSON),
                        system(catalog, ScriptSecretsContract.TABLE, ScriptSecretsContract.SEALED, Form.JSON),
                        system(catalog, MailContract.TABLE, MailContract.SEALED, Form.JSON),
                        system(catalog, "_dead_letters", "event", Form.EVENT))
                .flatMap(Optional::stream);
        return Stream.concat(encrypted, queues)
                .sorted(Comparator.comparingLong(holder -> holder.table().id()))
                .toList();
    }

    /** The row's cell for one of the columns, with each sealed value in it as the visitor gave it back. */
    @Nullable
    Object visit(Row row, Column column, Catalog catalog, Visitor visitor) {
        if (!(row.value(column) instanceof String text)) {
            return null;
        }
        return switch (form) {
            case VALUES -> visitor.visit(column.id(), text);
            case JSON -> text.startsWith(FieldCipher.FORMAT) ? visitor.visit(SealedJson.COLUMN_ID, text) : text;
            case EVENT -> visitEvents(text, encryptedColumns(catalog), visitor);
        };
    }

    /** As {@link #visit}, for events in their stored form. A column that has since been dropped is never read again. */
    static String visitEvents(String lines, Set<Long> columnIds, Visitor visitor) {
        return IN_EVENT.matcher(lines).replaceAll(found -> {
            long columnId = Long.parseLong(found.group(1));
            return columnIds.contains(columnId)
                    ? Matcher.quoteReplacement(
                            "\"" + found.group(1) + "\":\"" + visitor.visit(columnId, found.group(2)) + "\"")
                    : "$0";
        });
    }

    static Set<Long> encryptedColumns(Catalog catalog) {
        return catalog.definitions().stream()
                .flatMap(definition -> definition.columns().stream())
                .filter(Column::encrypted)
                .map(Column::id)
                .collect(Collectors.toSet());
    }

    String name() {
        return table.database() + "." + table.name();
    }

    String place(Row row, Column column) {
        return name() + "." + column.name() + " of record "
                + Json.excerpt(RowKeys.id(table, RowKeys.of(table, row::value)));
    }

    private static Optional<SealedTable> system(Catalog catalog, String name, String column, Form form) {
        return catalog.find(Database.SYSTEM, name)
                .map(table ->
                        new SealedTable(table, List.of(table.column(column).orElseThrow()), form));
    }
}
