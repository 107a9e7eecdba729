package dev.plinth.query.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.client.AuditReports;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.RowLock;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Tells the audit log of the accounts and roles that one transaction writes through a relation or a script. The gateway reports a
 * request that names those tables, but cannot see where a relation leads or what a script does.
 */
final class AccountAudit {
    private final Map<Caller, Set<String>> writes = new LinkedHashMap<>();

    /** Passes over the rows of other tables, and what Plinth's own services do. */
    void note(Caller caller, Change.Kind kind, RowLock row) {
        if (isAudited(row.table()) && !caller.isService()) {
            Set<String> named = writes.computeIfAbsent(caller, _ -> new LinkedHashSet<>());
            if (named.size() < AuditContract.MOST_NAMED) {
                named.add(kind.label() + " " + row.table().name() + "/"
                        + row.key().getFirst());
            }
        }
    }

    /** Notes what a delete in one table does to the others. */
    RowStore.Watcher ofCascade(Caller caller, Table from) {
        return (before, after) -> {
            if (before.table().id() != from.id()) {
                note(caller, after == null ? Change.Kind.DELETE : Change.Kind.UPDATE, RowLock.of(before));
            }
        };
    }

    /** Blocks. It follows the commit, so a failure is only logged. */
    void report(Bus bus) {
        writes.forEach((caller, named) -> {
            ObjectNode details = Json.object().set("writes", Json.tree(named));
            AuditReports.report(bus, caller, AuditContract.ACCOUNTS_WRITE, Client.SERVER, details)
                    .otherwiseEmpty()
                    .await();
        });
    }

    private static boolean isAudited(Table table) {
        return table.database().equals(Database.SYSTEM) && AuditContract.covers(table.name());
    }
}
