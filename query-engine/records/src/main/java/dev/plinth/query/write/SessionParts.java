package dev.plinth.query.write;

import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.write.Transaction;
import java.util.Set;

/**
 * What the sessions of one transaction share: the request's own, and those of the hooks that it sets off.
 *
 * @param announced gathers the system tables whose new rows are to be announced after the commit
 */
record SessionParts(
        Transaction transaction,
        TransactionAttempt attempt,
        RowStore rows,
        EventLog events,
        AccountWrites accounts,
        AccountAudit audit,
        ScriptWrites scripts,
        FieldCipher cipher,
        Hooks hooks,
        HookSet hookSet,
        Set<String> announced) {}
