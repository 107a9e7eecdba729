package dev.plinth.core.contract.records;

import dev.plinth.core.contract.records.RecordsContract.Rendered;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One outcome for each write, in order. */
public record WriteReply(List<Outcome> outcomes) {
    /**
     * What one write did.
     *
     * @param record absent for a write by filter
     * @param affected how many records of its own table it wrote
     */
    public record Outcome(Effect effect, @Nullable Rendered record, long affected) {}

    public enum Effect {
        CREATED,
        UPDATED,
        DELETED
    }
}
