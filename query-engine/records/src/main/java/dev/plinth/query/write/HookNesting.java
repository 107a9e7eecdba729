package dev.plinth.query.write;

import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import org.jspecify.annotations.Nullable;

/**
 * Where a session stands among hooks.
 *
 * @param depth how many hooks, each set off by a write of the one before, have led to its writes
 * @param shared whether unrelated requests share its transaction
 * @param outer the before-hook that is making its writes
 */
public record HookNesting(int depth, boolean shared, HookContract.@Nullable Line outer) {
    public static final HookNesting NONE = new HookNesting(0, false, null);
    public static final HookNesting SHARED = new HookNesting(0, true, null);

    private static final int DEEPEST = 8;

    public HookNesting {
        if (depth > DEEPEST) {
            throw ErrorCode.SCRIPT_FAILED.because("Hooks have set each other off more than " + DEEPEST
                    + " times over. Does one write its own table?");
        }
    }

    /** For the writes of an after-hook, which have a transaction of their own. */
    public static HookNesting atDepth(int depth) {
        return new HookNesting(depth, false, null);
    }

    public HookNesting inside(HookContract.Line hook) {
        return new HookNesting(depth + 1, false, hook);
    }
}
