package dev.plinth.query.write;

import dev.plinth.core.access.Access;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.schema.Table;
import java.util.List;

/** What the write path needs of hooks. Safe to share between threads. */
public interface Hooks {
    /** Blocks only when a hook has just been saved. Call it outside a transaction, since it may need a connection. */
    HookSet current();

    /** Says that a hook has been saved. */
    void forget();

    /** Whether creates in the table are likely to need a transaction each. Never blocks. */
    boolean keepCreatesApart(Table table);

    /** Runs a hook inside the write. Its {@code ctx.db} works in this session. Blocks. */
    List<HookContract.Edit> run(
            WriteSession session, Access access, HookDefinition hook, List<HookContract.Subject> subjects);
}
