package dev.plinth.auth.audit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** Keeps the audit log. Its table is internal, so this is the only way in or out. */
public final class AuditLog {
    private static final String TABLE = "audit_log";

    private final Bus bus;
    private final Duration retention;

    public AuditLog(Bus bus, Duration retention) {
        this.bus = bus;
        this.retention = retention;
    }

    /** The write that adds an entry, to commit with whatever it tells of. */
    public Write entry(AuditContract.Entry entry) {
        Instant now = bus.clock().instant();
        ObjectNode row = Json.object()
                .put("at", now.toString())
                .put("action", entry.action())
                .put("accountId", entry.accountId())
                .put("email", entry.email())
                .put("address", entry.client().address())
                .put("userAgent", entry.client().userAgent())
                .put(AuthRecords.EXPIRES_AT, now.plus(retention).toString());
        return AuthRecords.create(TABLE, row.set("details", entry.details()));
    }

    public Write entry(String action, StoredAccount account, Client client, ObjectNode details) {
        return entry(new AuditContract.Entry(action, account.id(), account.email(), client, details));
    }

    public Write entry(String action, StoredAccount account, Client client) {
        return entry(action, account, client, Json.object());
    }

    public Future<Nothing> add(AuditContract.Entry entry) {
        return bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, entry(entry)))
                .map(Nothing.NOTHING);
    }

    public Future<Page> search(AuditContract.Search search) {
        search.caller().requireAdmin("read the audit log");
        Query asked = search.query();
        Query query = new Query(
                Filter.and(
                        asked.filter(),
                        AuthRecords.after(AuthRecords.EXPIRES_AT, bus.clock().instant())),
                asked.sort().isEmpty() ? SortKey.parse("-id") : asked.sort(),
                new Selection(
                        List.of("id", "at", "action", "accountId", "email", "address", "userAgent", "details"),
                        List.of()),
                asked.offset(),
                asked.limit());
        return bus.call(
                RecordsContract.LIST,
                new ListRequest(
                        Scope.SYSTEM, TABLE, query, null, null, Set.of(ListRequest.Count.FILTERED), Rendering.PLAIN));
    }
}
