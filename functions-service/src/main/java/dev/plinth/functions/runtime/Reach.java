package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;

/** How far a script may reach out of its process, and where its database calls go. */
public interface Reach {
    /** Where {@code ctx.db} is in the chain of hooks that set each other off. */
    int depth();

    /** Blocks. */
    JsonNode carryOut(DataCall call);

    /** Told before anything with an effect or a wait outside the process. It may throw to end the task. */
    default void leavingProcess() {}

    /** Each database call is a transaction of its own. */
    static Reach alone(Bus bus, int depth) {
        return new Reach() {
            @Override
            public int depth() {
                return depth;
            }

            @Override
            public JsonNode carryOut(DataCall call) {
                return bus.call(DataCall.ALONE, call).await().value();
            }
        };
    }
}
