package dev.plinth.core.contract.scripts;

/**
 * A record of {@code hook_definition}.
 *
 * @param tableId what binds it to its table, so that it outlives a rename
 * @param inTransaction whether an after-hook runs inside the write, in place of being queued by it
 */
public record HookDefinition(
        int id,
        String name,
        String database,
        String collection,
        long tableId,
        HookEvent event,
        String code,
        int priority,
        int timeoutMs,
        boolean inTransaction) {
    public static final String TABLE = "hook_definition";

    public HookDefinition withCode(String other) {
        return new HookDefinition(
                id, name, database, collection, tableId, event, other, priority, timeoutMs, inTransaction);
    }

    /** Whether the write waits for it. */
    public boolean runsInWrite() {
        return inTransaction || event.isBefore();
    }
}
