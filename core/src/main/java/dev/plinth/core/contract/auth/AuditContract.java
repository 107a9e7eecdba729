package dev.plinth.core.contract.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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

    private static final Logger log = LoggerFactory.getLogger(AuditContract.class);

    private AuditContract() {}

    /** Whether writes to the system table of this name are recorded. */
    public static boolean covers(@Nullable String table) {
        return SystemTables.USERS.equals(table) || SystemTables.ROLES.equals(table);
    }

    /** Records what a caller has done, with its credential. An entry that cannot be stored goes to the server's log. */
    public static Future<Nothing> report(Bus bus, Caller caller, String action, Client client, ObjectNode details) {
        Entry entry = caller instanceof Caller.Account account
                ? Entry.by(account, action, client, details.put("credential", account.credentialId()))
                : new Entry(action, null, null, client, details);
        return bus.call(RECORD, entry)
                .onFailure(failure ->
                        log.error("Could not audit {} by {}: {}", details, entry.accountId(), failure.getMessage()));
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
