package dev.plinth.functions.webhook;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A queued {@link Message}, as far as sending it needs. */
record Delivery(
        long id,
        String eventId,
        String lane,
        @Nullable String payload,
        int tries,
        @Nullable String error,
        @Nullable Instant nextTryAt) {}
