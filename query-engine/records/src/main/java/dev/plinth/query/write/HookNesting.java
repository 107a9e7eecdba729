package dev.plinth.query.write;

import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import org.jspecify.annotations.Nullable;

/**
 * Where a session stands among hooks.
 *
 * @param depth how many hooks, each set off by a write of the one before, have led to its writes
 * @param shared whether unrelated requests share its transaction
 * @param scripted whether a script or an extension asked for its writes, so that the gateway has not seen them
 * @param outer the before-hook that is making its writes
 */
public record HookNesting(int depth, boolean shared, boolean scripted, HookContract.@Nullable Line outer) {
    public static final HookNesting NONE = new HookNesting(0, false, false, null);
    public static final HookNesting SHARED = new HookNesting(0, true, false, null);

    private static final int DEEPEST = 8;

    public HookNesting {
        if (depth > DEEPEST) {
            throw ErrorCode.SCRIPT_FAILED.because("Hooks have set each other off more than " + DEEPEST
                    + " times over. Does one write its own table?");
        }
    }

    /** For the writes of a script that have a transaction of their own. */
    public static HookNesting ofScript(int depth) {
        return new HookNesting(depth, false, true, null);
    }

    public HookNesting inside(HookContract.Line hook) {
        return new HookNesting(depth + 1, false, true, hook);
    }
}
