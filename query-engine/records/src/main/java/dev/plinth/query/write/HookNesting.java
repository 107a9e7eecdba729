package dev.plinth.query.write;

import dev.plinth.core.error.ErrorCode;

/**
 * Where a session stands among hooks.
 *
 * @param depth how many hooks, each set off by a write of the one before, have led to its writes
 * @param shared whether unrelated requests share its transaction
 * @param scripted whether a script or an extension asked for its writes, so that the gateway has not seen them
 */
public record HookNesting(int depth, boolean shared, boolean scripted) {
    public static final HookNesting NONE = new HookNesting(0, false, false);
    public static final HookNesting SHARED = new HookNesting(0, true, false);

    private static final int DEEPEST = 8;

    public HookNesting {
        if (depth > DEEPEST) {
            throw ErrorCode.SCRIPT_FAILED.because("Hooks have set each other off more than " + DEEPEST
                    + " times over. Does one write its own table?");
        }
    }

    /** For the writes that a script asks for. */
    public static HookNesting ofScript(int depth) {
        return new HookNesting(depth, false, true);
    }

    HookNesting inside() {
        return ofScript(depth + 1);
    }
}
