package dev.plinth.store;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.store.view.ViewText;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The wording of the failures that several kinds of database share. No message quotes a stored value. */
public final class StoreErrors {
    private static final OutageLog UNREACHABLE = new OutageLog("unreachable", "The database cannot be reached");
    private static final OutageLog READ_ONLY = new OutageLog("read_only", "The database is read-only");
    private static final OutageLog DISK_FULL = new OutageLog("disk_full", "The database's disk is full");

    private StoreErrors() {}

    public static PlinthException duplicate(String table, List<String> columns) {
        return naming(ErrorCode.UNIQUE_VIOLATION, table, columns, "Another record of %2$s already has this %1$s.");
    }

    public static PlinthException dangling(String table, List<String> columns) {
        return naming(
                ErrorCode.FOREIGN_KEY_VIOLATION,
                table,
                columns,
                "A relation of %2$s on %1$s would point at a record that does not exist.");
    }

    public static PlinthException required(String column) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + column + "\" is required.")
                .with("field", column);
    }

    public static PlinthException unfit() {
        return ErrorCode.INVALID_VALUE.because("A value does not fit its column in the database.");
    }

    /** @param message of a trigger in the database, which its author meant for the writer */
    public static PlinthException byTrigger(String message) {
        return ErrorCode.INVALID_VALUE.because("The database refused the write: " + message);
    }

    public static PlinthException tooComplex() {
        return ErrorCode.LIMIT_EXCEEDED.because(
                "The request is too complex for the database: ask for fewer fields or relations.");
    }

    public static PlinthException contended() {
        return ErrorCode.CONTENDED.because("Another request holds the same records. Try again.");
    }

    public static PlinthException timeout() {
        return ErrorCode.TIMEOUT.because(
                "The query ran longer than STATEMENT_TIMEOUT allows. Narrow it, or add an index.");
    }

    public static PlinthException cronTimeout() {
        return ErrorCode.TIMEOUT.because("The SQL ran longer than CRON_TIMEOUT allows.");
    }

    public static PlinthException viewTimeout(Duration timeout) {
        return ErrorCode.TIMEOUT.because("The view ran longer than " + timeout.toMillis() + " ms (VIEW_TIMEOUT).");
    }

    /** The server's message may quote a value from a row that is hidden from the caller, so only its code is told. */
    public static PlinthException viewFailed(String sqlState) {
        return ViewText.refusal(
                "failed on the data with SQLSTATE " + sqlState + ", such as by a bad cast or a division by zero");
    }

    public static PlinthException schemaChanged() {
        return ErrorCode.SCHEMA_CHANGED.because(
                "A table is not as the schema describes it. Try again; if this lasts, it was altered outside Plinth.");
    }

    public static PlinthException nameTaken(String reason) {
        return ErrorCode.CONFLICT.because("The database holds something of that name which Plinth did not create ("
                + reason + "). Choose another name; an existing table can be served with POST /api/schema/adopt.");
    }

    public static PlinthException changeRefused(String reason) {
        return ErrorCode.SCHEMA_CONFLICT.because(
                "The database refused the change, and nothing was changed: " + reason + ".");
    }

    public static PlinthException heldTooLong(Duration waited) {
        return ErrorCode.CONTENDED.because("A long transaction has held a table of this change for "
                + waited.toSeconds() + " s. Nothing was changed; try again.");
    }

    public static PlinthException noOneRow(String table, String column) {
        return ErrorCode.INVALID_SCHEMA.because("The one row of " + table + " cannot be made: its required column \""
                + column + "\" needs a defaultValue.");
    }

    public static PlinthException busy() {
        return ErrorCode.OVERLOADED.because("Every database connection is busy. Try again shortly.");
    }

    public static PlinthException readOnly() {
        READ_ONLY.occur("");
        return ErrorCode.UNAVAILABLE
                .because("The database is read-only at the moment. Try again shortly.")
                .with("reason", "read_only");
    }

    public static boolean isReadOnly(Throwable failure) {
        return failure instanceof PlinthException refusal
                && refusal.details().path("reason").asText().equals("read_only");
    }

    public static PlinthException cancelled() {
        return ErrorCode.CANCELLED.because("The client has gone, so its read was stopped.");
    }

    public static PlinthException diskFull() {
        DISK_FULL.occur("");
        return ErrorCode.UNAVAILABLE.because("The database's disk is full.");
    }

    public static PlinthException unavailable() {
        return ErrorCode.UNAVAILABLE.because("The database is not available. Try again shortly.");
    }

    /** The cause goes to the log, and not to the caller. */
    public static PlinthException unreachable(Throwable cause) {
        UNREACHABLE.occur(": " + cause.getMessage());
        return unavailable();
    }

    /** @param address with no credentials */
    public static StartupException unusable(String address, String reason, Throwable cause) {
        return new StartupException("Cannot use the database at " + address + " (DATABASE_URL): " + reason, cause);
    }

    public static StartupException otherFormat(int found, int known) {
        return new StartupException(
                "The database is in format " + found + ", but this Plinth reads format " + known + ". Upgrade Plinth.");
    }

    /** How often this process has met each trouble of the database. */
    public static void report(ScrapeGauges readings) {
        Stream.of(UNREACHABLE, READ_ONLY, DISK_FULL).forEach(trouble -> trouble.report(readings));
    }

    private static PlinthException naming(ErrorCode code, String table, List<String> columns, String template) {
        return code.because(template.formatted(String.join(" and ", columns), table))
                .with("fields", Json.tree(columns))
                .with("table", table);
    }
}
