package dev.plinth.core.contract.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.schema.SystemTables;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The audit log. Entries are added and read, and leave only by age. */
public final class AuditContract {
    public static final Endpoint<Entry, Nothing> RECORD =
            Endpoint.of("auth.audit", Entry.class, Nothing.class).waiting(Duration.ofSeconds(5));

    /** For admins; newest first unless the query sorts. */
    public static final Endpoint<Search, Page> SEARCH = Endpoint.read("auth.search-audit", Search.class, Page.class);

    /** The action of an entry that names writes to accounts and roles. */
    public static final String ACCOUNTS_WRITE = "accounts.write";

    /** How many writes one entry names. */
    public static final int MOST_NAMED = 100;

    private AuditContract() {}

    /** Whether writes to the system table of this name are recorded. */
    public static boolean covers(@Nullable String table) {
        return SystemTables.USERS.equals(table) || SystemTables.ROLES.equals(table);
    }

    /** @param details never a secret, nor a value that might be one */
    public record Entry(
            String action,
            @Nullable String accountId,
            @Nullable String email,
            Client client,
            ObjectNode details) {

        public static Entry by(Caller.Account account, String action, Client client, ObjectNode details) {
            return new Entry(
                    action,
                    account.id(),
                    account.profile().path(SystemTables.EMAIL).textValue(),
                    client,
                    details);
        }
    }

    public record Search(Caller caller, Query query) {}
}
