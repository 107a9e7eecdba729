package dev.plinth.core.contract.scripts;

import org.jspecify.annotations.Nullable;

/**
 * A record of {@code route_definition}.
 *
 * @param path what follows {@code /api}, with {@code :name} for a segment that varies
 * @param rule who besides admins may call it: null for nobody, empty for anyone
 */
public record RouteDefinition(
        int id,
        String method,
        String path,
        String code,
        @Nullable String rule,
        int timeoutMs) {
    public static final String TABLE = "route_definition";

    public RouteDefinition withCode(String other) {
        return new RouteDefinition(id, method, path, other, rule, timeoutMs);
    }
}
