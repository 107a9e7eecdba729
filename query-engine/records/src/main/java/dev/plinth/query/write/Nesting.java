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
public record Nesting(int depth, boolean shared, HookContract.@Nullable Line outer) {
    public static final Nesting NONE = new Nesting(0, false, null);
    public static final Nesting SHARED = new Nesting(0, true, null);

    private static final int DEEPEST = 8;

    public Nesting {
        if (depth > DEEPEST) {
            throw ErrorCode.SCRIPT_FAILED.because("Hooks have set each other off more than " + DEEPEST
                    + " times over. Does one write its own table?");
        }
    }

    public Nesting inside(HookContract.Line hook) {
        return new Nesting(depth + 1, false, hook);
    }
}
