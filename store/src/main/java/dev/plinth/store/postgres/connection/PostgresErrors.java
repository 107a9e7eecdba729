package dev.plinth.store.postgres.connection;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import io.vertx.core.VertxException;
import io.vertx.core.http.ConnectionPoolTooBusyException;
import io.vertx.pgclient.PgException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place where the driver's errors become Plinth's, by SQLSTATE. No message quotes a stored value. */
public final class PostgresErrors {
    /** Raised by our own check of table revisions at commit. */
    public static final String STALE_REVISION = "PL001";

    private static final Logger log = LoggerFactory.getLogger(PostgresErrors.class);

    /** A constraint's detail is worded in the server's language, but always holds {@code (columns)=(values)}. */
    private static final Pattern KEY_COLUMNS = Pattern.compile("\\((.+?)\\)=\\(");

    private PostgresErrors() {}

    public static <T> Future<T> failed(Throwable failure) {
        return Future.failedFuture(translate(failure));
    }

    public static Throwable translate(Throwable failure) {
        if (failure instanceof PgException refusal) {
            return translate(refusal);
        }
        if (failure instanceof ConnectionPoolTooBusyException
                || failure instanceof TimeoutException
                || "Timeout".equals(failure.getMessage())) {
            return ErrorCode.OVERLOADED.because("Every database connection is busy. Try again shortly.");
        }
        if (failure instanceof IOException || failure instanceof VertxException) {
            log.warn("The database cannot be reached: {}", failure.getMessage());
            return unavailable();
        }
        return failure;
    }

    private static Throwable translate(PgException refusal) {
        String state = refusal.getSqlState();
        return switch (state) {
            case "23505" ->
                naming(ErrorCode.UNIQUE_VIOLATION, refusal, "Another record of %2$s already has this %1$s.");
            case "23503", "23001" ->
                naming(
                        ErrorCode.FOREIGN_KEY_VIOLATION,
                        refusal,
                        "A relation of %2$s on %1$s would point at a record that does not exist.");
            case "23502" ->
                ErrorCode.INVALID_VALUE
                        .because("\"" + refusal.getColumn() + "\" is required.")
                        .with("field", refusal.getColumn());
            case "23514", "23P01" ->
                ErrorCode.INVALID_VALUE.because("The record breaks the constraint " + refusal.getConstraint() + ".");
            case "P0001" ->
                ErrorCode.INVALID_VALUE.because("The database refused the write: " + refusal.getErrorMessage());
            case "22001", "22003", "22008", "2200H", "428C9" ->
                ErrorCode.INVALID_VALUE.because("A value does not fit its column in the database.");
            case "54000" ->
                ErrorCode.INVALID_VALUE.because("A value is too long for the index on its column (about 2,700 bytes).");
            case "54001", "54011", "54023" ->
                ErrorCode.LIMIT_EXCEEDED.because(
                        "The request is too complex for the database: ask for fewer fields or relations.");
            case "40001", "40P01", "55P03" ->
                ErrorCode.CONTENDED.because("Another request holds the same records. Try again.");
            case "57014" ->
                ErrorCode.TIMEOUT.because(
                        "The query ran longer than STATEMENT_TIMEOUT allows. Narrow it, or add an index.");
            case "53100" -> ErrorCode.UNAVAILABLE.because("The database's disk is full.");
            case STALE_REVISION, "42703", "42P01", "42804", "42846", "42883", "3F000", "22P02", "22007", "0A000" ->
                ErrorCode.SCHEMA_CHANGED
                        .because(
                                "A table is not as the schema describes it. Try again; if this lasts, it was altered outside Plinth.")
                        .with("sqlState", state);
            default ->
                state.startsWith("08") || state.startsWith("53") || state.startsWith("57") ? unavailable() : refusal;
        };
    }

    private static PlinthException naming(ErrorCode code, PgException refusal, String template) {
        Matcher key = KEY_COLUMNS.matcher(requireNonNullElse(refusal.getDetail(), ""));
        List<String> columns = key.find()
                ? Arrays.stream(key.group(1).split(", "))
                        .map(name -> name.replace("\"", ""))
                        .toList()
                : List.of("key");
        String table = requireNonNullElse(refusal.getTable(), "the table");
        return code.because(template.formatted(String.join(" and ", columns), table))
                .with("fields", Json.tree(columns))
                .with("table", table);
    }

    private static PlinthException unavailable() {
        return ErrorCode.UNAVAILABLE.because("The database is not available. Try again shortly.");
    }
}
