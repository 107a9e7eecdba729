package dev.plinth.core.contract.scripts;

/**
 * An after-hook's work on one record. It is stored by the transaction that wrote the record, so it exists if and only
 * if that committed.
 *
 * @param depth as in {@link DataCall}, for the calls that the hook makes
 */
public record AfterHookRun(int format, HookContract.Subject subject, int depth) {
    public static final String TABLE = "_hook_runs";
    public static final int FORMAT = 1;
}
