package dev.plinth.core.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.AuditContract.Entry;
import dev.plinth.core.contract.auth.Client;
import io.vertx.core.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds entries to the audit log, which the auth service keeps. */
public final class AuditReports {
    private static final Logger log = LoggerFactory.getLogger(AuditReports.class);

    private AuditReports() {}

    /** Records what a caller has done, with its credential. An entry that cannot be stored goes to the server's log. */
    public static Future<Nothing> report(Bus bus, Caller caller, String action, Client client, ObjectNode details) {
        Entry entry = caller instanceof Caller.Account account
                ? Entry.by(account, action, client, details.put("credential", account.credentialId()))
                : new Entry(action, null, null, client, details);
        return bus.call(AuditContract.RECORD, entry)
                .onFailure(failure ->
                        log.error("Could not audit {} by {}: {}", details, entry.accountId(), failure.getMessage()));
    }
}
