package dev.plinth.core.access;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import java.util.Optional;

/** Who a request is made for. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface Caller {
    record Anonymous() implements Caller {}

    /** One of Plinth's own services. No rule applies to it, and it alone sees secrets and internal tables. */
    record Service() implements Caller {}

    /**
     * A signed-in account.
     *
     * @param profile what {@code @request.auth} reads: the account without its secrets, and {@code role} as an object
     * @param credentialId the session or API token that it signed in with
     * @param selfService whether it is working on its own account, which the rules of the accounts table do not govern
     */
    record Account(String id, boolean admin, JsonNode profile, String credentialId, boolean selfService)
            implements Caller {
        public Optional<String> role() {
            return Optional.ofNullable(
                    profile.path(SystemTables.ROLE).path("name").textValue());
        }

        public Account servingSelf() {
            return new Account(id, admin, profile, credentialId, true);
        }
    }

    /** An admin's rights without an account. Unlike a service, it sees neither secrets nor internal tables. */
    static Caller namelessAdmin() {
        return new Account("", true, Json.object(), "", false);
    }

    /** Whether rules are skipped: for admins and services. */
    default boolean privileged() {
        return isService() || (this instanceof Account account && account.admin());
    }

    /** A 401 for the anonymous and a 403 for the rest. {@code what} completes "You may not …". */
    default PlinthException mayNot(String what) {
        return this instanceof Anonymous
                ? ErrorCode.UNAUTHENTICATED.because(
                        "Sign in to " + what + ": send a token in the Authorization header.")
                : ErrorCode.FORBIDDEN.because("You may not " + what + ".");
    }

    /** As {@link #mayNot}, for a record that fails the rule of this name. */
    default PlinthException failsRule(String what, String ruleName) {
        return this instanceof Anonymous
                ? ErrorCode.UNAUTHENTICATED.because(
                        mayNot(what).getMessage() + " As it is, the request does not meet the " + ruleName + ".")
                : mayNot(what + ": it does not meet the " + ruleName);
    }

    default boolean isService() {
        return this instanceof Service;
    }

    default void requireAdmin(String what) {
        if (!privileged()) {
            throw mayNot(what);
        }
    }
}
