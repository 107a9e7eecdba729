package dev.plinth.auth.storage;

import static dev.plinth.auth.storage.AuthRecords.EXPIRES_AT;
import static dev.plinth.auth.storage.AuthRecords.ID;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import java.time.Duration;
import java.time.Instant;

/** Named facts that lapse, shared by all nodes. */
public final class Marks {
    private static final String TABLE = "auth_mark";

    private final AuthRecords records;

    public Marks(AuthRecords records) {
        this.records = records;
    }

    /** Fails its transaction with a unique violation when another has claimed the name. */
    public static Write claim(String name, Duration lifetime) {
        return AuthRecords.create(TABLE, expiry(lifetime).put(ID, name));
    }

    public boolean isSet(String name) {
        return records.exists(
                TABLE, Filter.and(AuthRecords.is(ID, name), AuthRecords.after(EXPIRES_AT, Instant.now())));
    }

    public void set(String name, Duration lifetime) {
        try {
            records.write(new Write.UpdateWhere(
                    TABLE,
                    AuthRecords.is(ID, name),
                    expiry(lifetime),
                    expiry(lifetime).put(ID, name)));
        } catch (PlinthException refusal) {
            // A unique violation says that another request set it at the same moment.
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
        }
    }

    private static ObjectNode expiry(Duration lifetime) {
        return Json.object().put(EXPIRES_AT, Instant.now().plus(lifetime).toString());
    }
}
