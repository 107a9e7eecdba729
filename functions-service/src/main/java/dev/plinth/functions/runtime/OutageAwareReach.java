package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.PlinthException;
import dev.plinth.functions.outbound.OutboundClient;
import java.util.function.Consumer;

/** Tells of the database calls that fail because Plinth is out of service, and not for anything that the script did. */
record OutageAwareReach(Reach reach, Consumer<PlinthException> outages) implements Reach {
    @Override
    public int depth() {
        return reach.depth();
    }

    @Override
    public JsonNode carryOut(DataCall call) {
        try {
            return reach.carryOut(call);
        } catch (PlinthException failure) {
            if (isOutage(failure)) {
                outages.accept(failure);
            }
            throw failure;
        }
    }

    /** A timeout may be the script's own slow query. And a write may fail on a server that its before-hook calls. */
    private static boolean isOutage(PlinthException failure) {
        return switch (failure.code()) {
            case UNAVAILABLE, OVERLOADED, STORAGE_FULL -> !failure.details().has(OutboundClient.HOST);
            default -> false;
        };
    }
}
