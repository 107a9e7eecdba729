package dev.plinth.functions.webhook;

import dev.plinth.core.contract.records.Write;
import dev.plinth.core.http.HttpTarget;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One kind of thing that has deliveries made. Its methods may block. */
public interface DeliverySource {
    /** Empty unless the id is of this kind, still exists, and what it has queued is to be sent. */
    Optional<HttpTarget> receiver(String id);

    /** Whether the id is of this kind, still exists, and is switched on. */
    default boolean isOn(String id) {
        return receiver(id).isPresent();
    }

    /**
     * The writes that commit with a delivery's last try.
     *
     * @param error null when it arrived
     */
    default List<Write> settle(String id, String eventId, @Nullable String error) {
        return List.of();
    }

    /** Called once those writes have committed. */
    default void settled() {}
}
