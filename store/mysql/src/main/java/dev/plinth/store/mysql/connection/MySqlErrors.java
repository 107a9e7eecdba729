package dev.plinth.store.mysql.connection;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.connection.RowFramer;
import io.vertx.core.Future;
import io.vertx.mysqlclient.MySQLException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The one place where the driver's errors become Plinth's, by the server's number. No message quotes a stored value. */
public final class MySqlErrors {
    private static final Pattern DRIVER_WRAPPING =
            Pattern.compile("(?s)\\{errorMessage=(.*), errorCode=\\d+, sqlState=\\w*}");
    private static final Pattern QUOTED = Pattern.compile("'(.*)'");
    private static final Pattern KEY_NAME = Pattern.compile("(?s).* for key '(.*)'");
    private static final Pattern REFERENCE =
            Pattern.compile("\\.[\"`](.+?)[\"`], CONSTRAINT .*?FOREIGN KEY \\([\"`](.+?)[\"`]\\)");

    private MySqlErrors() {}

    /** The server's number for the failure, or 0 if it did not come from the server. */
    public static int number(Throwable failure) {
        return failure instanceof MySQLException refusal ? refusal.getErrorCode() : 0;
    }

    /** The server's own words, which may quote a stored value. */
    public static String message(Throwable failure) {
        Matcher wrapped = DRIVER_WRAPPING.matcher(String.valueOf(failure.getMessage()));
        return wrapped.matches() ? wrapped.group(1) : String.valueOf(failure.getMessage());
    }

    public static boolean isTimeout(Throwable failure) {
        return number(failure) == 1969 || number(failure) == 3024 || number(failure) == 1317;
    }

    public static <T> Future<T> failed(Throwable failure) {
        return Future.failedFuture(translate(failure));
    }

    /** For a write, whose table tells which columns an index is of. */
    public static Throwable translate(Throwable failure, Table table) {
        Matcher key = KEY_NAME.matcher(message(failure));
        return number(failure) == 1062 && key.matches()
                ? StoreErrors.duplicate(table.name(), columnsOf(key.group(1), table))
                : translate(failure);
    }

    public static Throwable translate(Throwable failure) {
        if (!(failure instanceof MySQLException refusal)) {
            return Pools.translate(failure);
        }
        String message = message(refusal);
        return switch (refusal.getErrorCode()) {
            case MySqlFramer.DROPPED -> RowFramer.Dropped.valueOf(message).refusal();
            case 1062 -> StoreErrors.duplicate("the table", List.of("key"));
            case 1216, 1217, 1451, 1452 -> dangling(message);
            case 1048, 1364 -> StoreErrors.required(quoted(message));
            case 3819, 4025 -> ErrorCode.INVALID_VALUE.because("The record breaks a constraint: " + message);
            case 1644 -> StoreErrors.byTrigger(message);
            case 167, 1264, 1265, 1292, 1366, 1406, 1467, 1690, 1906, 3105, 3140, 3988 -> StoreErrors.unfit();
            case 1038, 1116, 1117, 1118, 1296, 1390, 1436, 1473, 3008, 3157 -> StoreErrors.tooComplex();
            case 1139, 3698, 3699, 3700 ->
                ErrorCode.LIMIT_EXCEEDED.because(
                        "The text to match is too long for this database: use 200 characters or fewer.");
            case 1020, 1205, 1213 -> StoreErrors.contended();
            case 1317, 1969, 3024 -> StoreErrors.timeout();
            case 1021, 1114 -> StoreErrors.diskFull();
            case 1461 ->
                ErrorCode.OVERLOADED.because(
                        "The database holds too many prepared statements. Raise its max_prepared_stmt_count.");
            case 1049, 1054, 1146, 1412, 1615 ->
                StoreErrors.schemaChanged().with("errorNumber", refusal.getErrorCode());
            case 1040, 1044, 1045, 1053, 1203, 1226, 1927, 4031 -> StoreErrors.unavailable();
            case 1290, 1792, 1836 -> StoreErrors.readOnly();
            default -> String.valueOf(refusal.getSqlState()).startsWith("08") ? StoreErrors.unavailable() : refusal;
        };
    }

    private static PlinthException dangling(String message) {
        Matcher reference = REFERENCE.matcher(message);
        return reference.find()
                ? StoreErrors.dangling(reference.group(1), List.of(reference.group(2)))
                : StoreErrors.dangling("the table", List.of("key"));
    }

    /** MySQL puts the table's name before the index's, and MariaDB does not. */
    private static List<String> columnsOf(String index, Table table) {
        Predicate<String> is = name -> index.equals(name) || index.endsWith("." + name);
        if (is.test("PRIMARY")) {
            return table.key().stream().map(Column::name).toList();
        }
        Stream<List<String>> declared = table.definition().indexes().stream()
                .filter(each -> is.test("plinth_index_" + each.id()) || (each.label() != null && is.test(each.label())))
                .map(each -> each.fields().stream()
                        .map(field ->
                                table.columnBehind(field).map(Column::name).orElse(field))
                        .toList());
        Stream<List<String>> ofRelations = table.columns().stream()
                .filter(column -> table.referenceOn(column)
                        .filter(link ->
                                is.test("plinth_index_" + link.relation().id() + "_" + column.id()))
                        .isPresent())
                .map(column -> List.of(column.name()));
        return Stream.concat(declared, ofRelations).findFirst().orElse(List.of("key"));
    }

    private static String quoted(String message) {
        Matcher name = QUOTED.matcher(message.replace("doesn't", ""));
        return name.find() ? name.group(1) : "a field";
    }
}
