package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.PlinthException;
import dev.plinth.functions.outbound.OutboundClient;
import java.util.function.Consumer;

/** How a script reaches the server: where its database calls go, and what happens when it waits outside its process. */
public interface HostAccess {
    /** Where {@code ctx.db} is in the chain of hooks that set each other off. */
    int depth();

    /** Blocks. */
    JsonNode carryOut(DataCall call);

    /** Is told of each failure of a call, or of a transaction, that came from the query engine. */
    default void noteFailure(PlinthException failure) {}

    /** Called before anything with an effect or a wait outside the process. It may throw to end the task. */
    default void leavingProcess() {}

    /**
     * Each database call is a transaction of its own.
     *
     * @param outages told of the calls that fail because Plinth is out of service, and not because of the script
     */
    record Autocommit(Bus bus, int depth, Consumer<PlinthException> outages) implements HostAccess {
        @Override
        public JsonNode carryOut(DataCall call) {
            try {
                return bus.call(DataCall.ALONE, call).await().value();
            } catch (PlinthException failure) {
                noteFailure(failure);
                throw failure;
            }
        }

        @Override
        public void noteFailure(PlinthException failure) {
            if (isOutage(failure)) {
                outages.accept(failure);
            }
        }

        /** A timeout is not one: it may be the script's own slow query. Nor is a failure of a server that a hook called. */
        private static boolean isOutage(PlinthException failure) {
            return switch (failure.code()) {
                case UNAVAILABLE, OVERLOADED, STORAGE_FULL -> !failure.details().has(OutboundClient.HOST);
                default -> false;
            };
        }
    }
}
