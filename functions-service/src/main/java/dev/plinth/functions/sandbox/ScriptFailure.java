package dev.plinth.functions.sandbox;

import org.jspecify.annotations.Nullable;

/**
 * What a script threw, as its process reports it.
 *
 * @param status of {@code ctx.fail}
 * @param refusal the number of the server's own refusal, when the script did not catch it
 * @param file from a module's source map
 */
public record ScriptFailure(
        String message,
        @Nullable Integer status,
        @Nullable Integer refusal,
        @Nullable String file,
        @Nullable Integer line) {
    private static final int LONGEST_FILE = 200;

    public ScriptFailure {
        file = file != null && file.length() > LONGEST_FILE ? file.substring(file.length() - LONGEST_FILE) : file;
    }

    /** As {@code " at line 3"} or {@code " at functions/pay.ts:3"}; empty when it is not known. */
    public String place() {
        if (line == null) {
            return "";
        }
        return file == null ? " at line " + line : " at " + file + ":" + line;
    }
}
