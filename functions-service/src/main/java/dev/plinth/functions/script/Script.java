package dev.plinth.functions.script;

import java.time.Duration;

/**
 * The body of an async JavaScript function of {@code ctx}, or an ES module whose default export is such a function.
 *
 * @param id names the function, whatever it is called and however its code changes: {@code hook:12}
 * @param name what messages and logs call it, with its kind: {@code hook "slug"}
 * @param timeout for one whole run, including what it waits for
 */
public record Script(String id, String name, String code, Duration timeout) {}
