package dev.plinth.query.keys;

import dev.plinth.core.contract.secrets.SecretsContract;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One pass over all that is sealed, from one key to another.
 *
 * @param worker the node that does it, which another replaces after {@code workerUntil}
 */
public record RotationPass(
        String from, String to, String worker, Instant workerUntil, Place place, SecretsContract.Progress progress) {
    /**
     * Where it goes on.
     *
     * @param after the last row's key or event's position that is done, or null at the start of a step
     */
    public record Place(Stage stage, long tableId, @Nullable String after) {
        static final Place START = new Place(Stage.ROWS, 0, null);
    }

    /** In this order, since a write copies a row's values into its event, and a dead letter is a copy of that. */
    public enum Stage {
        ROWS,
        EVENTS,
        DEAD_LETTERS
    }

    boolean isFinished() {
        return progress.finishedAt() != null;
    }
}
