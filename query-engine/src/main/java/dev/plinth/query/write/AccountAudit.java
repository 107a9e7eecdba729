package dev.plinth.query.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Row;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the audit log of the accounts and roles that one transaction writes through a relation. The gateway reports a
 * request that names those tables, but cannot see where a relation leads.
 */
final class AccountAudit {
    private static final Logger log = LoggerFactory.getLogger(AccountAudit.class);
    private static final String ACTION = "accounts.write";
    private static final int MOST_NAMED = 100;

    private final Map<Caller, Set<String>> writes = new LinkedHashMap<>();

    /** Passes over the rows of other tables, and what Plinth's own services do. */
    void note(Caller caller, Change.Kind kind, Row row) {
        if (isAudited(row.table()) && !caller.isService()) {
            Set<String> named = writes.computeIfAbsent(caller, _ -> new LinkedHashSet<>());
            if (named.size() < MOST_NAMED) {
                named.add(kind.label() + " " + row.table().name() + "/"
                        + row.key().getFirst());
            }
        }
    }

    /** Notes what a delete in one table does to the others. */
    RowStore.Watcher ofCascade(Caller caller, Table from) {
        return (before, after) -> {
            if (before.table().id() != from.id()) {
                note(caller, after == null ? Change.Kind.DELETE : Change.Kind.UPDATE, before);
            }
        };
    }

    /** Blocks. It follows the commit, so a failure is only logged. */
    void report(Bus bus) {
        writes.forEach((caller, named) -> {
            AuditContract.Entry entry = entry(caller, Json.object().set("writes", Json.tree(named)));
            bus.call(AuditContract.RECORD, entry)
                    .onFailure(failure -> log.error(
                            "Could not audit {} by {}: {}", entry.details(), entry.accountId(), failure.getMessage()))
                    .otherwiseEmpty()
                    .await();
        });
    }

    private static AuditContract.Entry entry(Caller caller, ObjectNode details) {
        return caller instanceof Caller.Account account
                ? AuditContract.Entry.by(
                        account, ACTION, Client.SERVER, details.put("credential", account.credentialId()))
                : new AuditContract.Entry(ACTION, null, null, Client.SERVER, details);
    }

    private static boolean isAudited(Table table) {
        return table.database().equals(Database.SYSTEM)
                && (table.name().equals(SystemTables.USERS) || table.name().equals(SystemTables.ROLES));
    }
}
