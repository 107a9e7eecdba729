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

/** Named flags that expire. They are rows, so all nodes see them. */
public final class ExpiringFlags {
    private static final String TABLE = "auth_mark";

    private final AuthRecords records;

    public ExpiringFlags(AuthRecords records) {
        this.records = records;
    }

    /** Fails its transaction with a unique violation when another has claimed the name. */
    public Write claim(String name, Duration lifetime) {
        return AuthRecords.create(TABLE, expiry(lifetime).put(ID, name));
    }

    public boolean isSet(String name) {
        return records.exists(
                TABLE, Filter.and(AuthRecords.is(ID, name), AuthRecords.after(EXPIRES_AT, records.now())));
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

    private ObjectNode expiry(Duration lifetime) {
        return Json.object().put(EXPIRES_AT, records.now().plus(lifetime).toString());
    }
}
