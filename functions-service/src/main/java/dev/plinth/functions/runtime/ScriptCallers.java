package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.schema.SystemTables;

/** Who a script runs for, as it sees them and as its {@code ctx.db} acts. */
public final class ScriptCallers {
    private ScriptCallers() {}

    /** {@code ctx.user}: null unless an account is behind the run. */
    public static JsonNode user(Caller caller) {
        return caller instanceof Caller.Account account && !account.id().isEmpty()
                ? account.profile()
                : NullNode.getInstance();
    }

    /** False for the rights that {@code asAdmin()} lends, and for Plinth's own writes, which a sign-up can set off. */
    static boolean isAdminInPerson(Caller caller) {
        return caller instanceof Caller.Account account
                && account.admin()
                && account.profile().path(SystemTables.IS_ADMIN).asBoolean();
    }

    /** A service's run has an admin's rights and no more: secrets and internal tables are not for scripts. */
    public static Scope acting(Scope scope, boolean asAdmin) {
        return new Scope(
                scope.database(),
                switch (scope.caller()) {
                    case Caller.Account account ->
                        new Caller.Account(
                                account.id(),
                                asAdmin || account.admin(),
                                account.profile(),
                                account.credentialId(),
                                false);
                    case Caller.Anonymous anonymous -> asAdmin ? Caller.namelessAdmin() : anonymous;
                    case Caller.Service _ -> Caller.namelessAdmin();
                });
    }
}
