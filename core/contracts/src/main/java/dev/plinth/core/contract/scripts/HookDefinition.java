package dev.plinth.core.contract.scripts;

/**
 * A record of {@code hook_definition}.
 *
 * @param tableId what binds it to its table, so that it outlives a rename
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
        int timeoutMs) {
    public static final String TABLE = "hook_definition";
}
