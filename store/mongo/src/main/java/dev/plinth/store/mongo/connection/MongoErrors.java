package dev.plinth.store.mongo.connection;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoConnectionPoolClearedException;
import com.mongodb.MongoException;
import com.mongodb.MongoNodeIsRecoveringException;
import com.mongodb.MongoNotPrimaryException;
import com.mongodb.MongoSecurityException;
import com.mongodb.MongoSocketException;
import com.mongodb.MongoTimeoutException;
import com.mongodb.MongoWriteConcernException;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.store.StoreErrors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonMaximumSizeExceededException;

/** The one place where the driver's errors become Plinth's, by code. No message quotes a stored value. */
public final class MongoErrors {
    /** The detail of a {@code UNIQUE_VIOLATION} that names the index. */
    public static final String INDEX = "index";

    private static final Pattern VIOLATED_INDEX = Pattern.compile(" index: (\\S+) dup key");

    private MongoErrors() {}

    public static Throwable translate(Throwable failure) {
        return switch (failure) {
            case BsonMaximumSizeExceededException _ -> tooLarge();
            case MongoTimeoutException timeout
            when String.valueOf(timeout.getMessage()).contains("for a connection") -> StoreErrors.busy();
            case MongoTimeoutException _ -> StoreErrors.unreachable(failure);
            case MongoException refusal
            when refusal.hasErrorLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL) -> StoreErrors.contended();
            case MongoBulkWriteException bulk
            when !bulk.getWriteErrors().isEmpty() ->
                byCode(
                        bulk.getWriteErrors().getFirst().getCode(),
                        bulk.getWriteErrors().getFirst().getMessage(),
                        bulk);
            case MongoBulkWriteException _,
                    MongoWriteConcernException _,
                    MongoSocketException _,
                    MongoNotPrimaryException _,
                    MongoNodeIsRecoveringException _,
                    MongoConnectionPoolClearedException _,
                    MongoSecurityException _ -> StoreErrors.unreachable(failure);
            case MongoException refusal -> byCode(refusal.getCode(), String.valueOf(refusal.getMessage()), refusal);
            default -> failure;
        };
    }

    private static Throwable byCode(int code, String message, MongoException refusal) {
        return switch (code) {
            case 11000 -> { // DuplicateKey
                Matcher index = VIOLATED_INDEX.matcher(message);
                yield ErrorCode.UNIQUE_VIOLATION
                        .because("Another record already has this value.")
                        .with(INDEX, index.find() ? index.group(1) : "");
            }
            // LockTimeout, WriteConflict, SnapshotUnavailable, NoSuchTransaction
            case 24, 112, 246, 251 -> StoreErrors.contended();
            // CursorNotFound, QueryPlanKilled, OperationNotSupportedInTransaction
            case 43, 175, 263 -> StoreErrors.schemaChanged();
            case 50 -> StoreErrors.timeout(); // MaxTimeMSExpired
            case 239 -> // SnapshotTooOld
                ErrorCode.TIMEOUT.because(
                        "The read ran longer than MongoDB keeps a snapshot. Raise its minSnapshotHistoryWindowInSeconds.");
            case 290 -> // TransactionExceededLifetimeLimitSeconds
                ErrorCode.TIMEOUT.because(
                        "The write ran longer than MongoDB's transactionLifetimeLimitSeconds. Do it in parts, or raise that.");
            case 365 -> // TemporarilyUnavailable
                ErrorCode.OVERLOADED.because(
                        "MongoDB undid the write for want of room in its cache (wiredTigerCacheSizeGB). Try again, or do it in parts.");
            case 388 -> // TransactionTooLargeForCache
                ErrorCode.LIMIT_EXCEEDED.because("The write is too large for one MongoDB transaction. Do it in parts.");
            case 10334, 17419 -> tooLarge(); // BSONObjectTooLarge, and the same after an update
            case 15, 146, 232, 292 -> // Overflow, ExceededMemoryLimit, MaxSubPipelineDepthExceeded, and memory again
                ErrorCode.LIMIT_EXCEEDED.because(
                        "The request is too deep or too large for the database. Ask for less at once.");
            case 121 -> ErrorCode.INVALID_VALUE.because("The record breaks the collection's validator.");
            case 13 -> // Unauthorized
                ErrorCode.UNAVAILABLE.because(
                        "MongoDB refused a command: the user in DATABASE_URL needs the roles readWrite and dbAdmin.");
            case 14031 -> StoreErrors.diskFull();
            case 11601 -> StoreErrors.unavailable(); // Interrupted, as by killOp
            case 6, 7, 64, 89, 91, 189, 262, 9001, 11600, 11602 ->
                StoreErrors.unreachable(refusal); // networks, elections, shutdowns
            default -> refusal;
        };
    }

    private static PlinthException tooLarge() {
        return ErrorCode.LIMIT_EXCEEDED.because(
                "A record, or its event, is larger than the 16 MB that a MongoDB document can hold.");
    }
}
