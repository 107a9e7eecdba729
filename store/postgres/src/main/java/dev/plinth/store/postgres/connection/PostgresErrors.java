package dev.plinth.store.postgres.connection;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.connection.RowFramer;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The one place where the driver's errors become Plinth's, by SQLSTATE. No message quotes a stored value. */
public final class PostgresErrors {
    /** Raised by our own check of table revisions at commit. */
    public static final String STALE_REVISION = "PL001";

    public static final String READ_ONLY = "25006";

    /** A constraint's detail is worded in the server's language, but always holds {@code (columns)=(values)}. */
    private static final Pattern KEY_COLUMNS = Pattern.compile("\\((.+?)\\)=\\(");

    private PostgresErrors() {}

    public static <T> Future<T> failed(Throwable failure) {
        return Future.failedFuture(translate(failure));
    }

    public static Throwable translate(Throwable failure) {
        return failure instanceof PgException refusal ? translate(refusal) : Pools.translate(failure);
    }

    private static Throwable translate(PgException refusal) {
        String state = refusal.getSqlState();
        return switch (state) {
            case "23505" -> StoreErrors.duplicate(table(refusal), columns(refusal));
            case "23503", "23001" -> StoreErrors.dangling(table(refusal), columns(refusal));
            case "23502" -> StoreErrors.required(refusal.getColumn());
            case "23514", "23P01" ->
                ErrorCode.INVALID_VALUE.because("The record breaks the constraint " + refusal.getConstraint() + ".");
            case "P0001" -> StoreErrors.byTrigger(refusal.getErrorMessage());
            case "22001", "22003", "22008", "2200H", "428C9" -> StoreErrors.unfit();
            case PostgresFramer.DROPPED ->
                RowFramer.Dropped.valueOf(refusal.getErrorMessage()).refusal();
            case "54000" ->
                ErrorCode.INVALID_VALUE.because("A value is too long for the index on its column (about 2,700 bytes).");
            case "54001", "54011", "54023" -> StoreErrors.tooComplex();
            case "40001", "40P01", "55P03" -> StoreErrors.contended();
            case "57014" -> StoreErrors.timeout();
            case READ_ONLY -> StoreErrors.readOnly();
            case "25P03" -> StoreErrors.unavailable();
            case "53100" -> StoreErrors.diskFull();
            case STALE_REVISION, "42703", "42P01", "42804", "42846", "42883", "3F000", "22P02", "22007", "0A000" ->
                StoreErrors.schemaChanged().with("sqlState", state);
            default ->
                state.startsWith("08") || state.startsWith("53") || state.startsWith("57")
                        ? StoreErrors.unavailable()
                        : refusal;
        };
    }

    private static List<String> columns(PgException refusal) {
        Matcher key = KEY_COLUMNS.matcher(requireNonNullElse(refusal.getDetail(), ""));
        return key.find()
                ? Arrays.stream(key.group(1).split(", "))
                        .map(name -> name.replace("\"", ""))
                        .toList()
                : List.of("key");
    }

    private static String table(PgException refusal) {
        return requireNonNullElse(refusal.getTable(), "the table");
    }
}
