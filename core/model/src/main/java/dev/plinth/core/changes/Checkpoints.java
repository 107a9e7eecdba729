package dev.plinth.core.changes;

/**
 * Where durable consumers record how far they have come in a table's events. Events past their retention are kept a
 * while longer for the consumer that is furthest behind.
 */
public final class Checkpoints {
    /** An internal table, keyed by a text {@code id} of the consumer's choosing. */
    public static final String TABLE = "_checkpoints";

    public static final String TABLE_ID = "tableId";

    /** Every event up to this one has been dealt with. */
    public static final String POSITION = "position";

    /** When the checkpoint, and whatever refers to it, is deleted; null for never. */
    public static final String EXPIRES_AT = "expiresAt";

    private Checkpoints() {}
}
