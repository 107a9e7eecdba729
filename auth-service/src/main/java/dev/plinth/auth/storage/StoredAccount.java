package dev.plinth.auth.storage;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.value.Digests;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of the accounts table.
 *
 * @param passwordHash absent for an account that signs in only through a provider
 * @param profile every column that is no secret, and the role as an object
 */
public record StoredAccount(@Nullable String passwordHash, JsonNode profile) {
    public static final String EMAIL_VERIFIED = "emailVerified";

    /** What to select for a row to be read as one. */
    public static final Selection SELECTION = new Selection(
            List.of(Selection.ALL, SystemTables.PASSWORD),
            List.of(new Selection.Expansion(SystemTables.ROLE, SystemTables.ROLE, Query.of(Selection.DEFAULT))));

    /** Brings the account along with a row that belongs to it. */
    public static final Selection.Expansion OWNER =
            new Selection.Expansion(AuthRecords.ACCOUNT, AuthRecords.ACCOUNT, Query.of(SELECTION));

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static StoredAccount from(ObjectNode row) {
        String passwordHash = row.path(SystemTables.PASSWORD).textValue();
        return new StoredAccount(passwordHash, row.without(SystemTables.PASSWORD));
    }

    /** Changes with the password, by whichever door, and tells nothing of it. */
    public static String stampOf(@Nullable String passwordHash) {
        return Digests.sha256(requireNonNullElse(passwordHash, ""));
    }

    public String passwordStamp() {
        return stampOf(passwordHash);
    }

    public String id() {
        return profile.path(AuthRecords.ID).asText();
    }

    public String email() {
        return profile.path(SystemTables.EMAIL).asText();
    }

    public boolean emailVerified() {
        return profile.path(EMAIL_VERIFIED).asBoolean();
    }

    public Caller.Account signedInWith(String credentialId) {
        return new Caller.Account(id(), profile.path(SystemTables.IS_ADMIN).asBoolean(), profile, credentialId, false);
    }

    /** Matches this row only while its email and password are as they were read. */
    public Filter unchanged() {
        return Filter.and(
                AuthRecords.is(AuthRecords.ID, id()),
                AuthRecords.is(SystemTables.EMAIL, email()),
                AuthRecords.is(SystemTables.PASSWORD, passwordHash));
    }
}
