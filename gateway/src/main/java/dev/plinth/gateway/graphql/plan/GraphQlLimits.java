package dev.plinth.gateway.graphql.plan;

import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;

/**
 * The bounds on one GraphQL operation, beside those on every request.
 *
 * @param depth the most levels of fields
 * @param cost see {@link Cost}
 */
public record GraphQlLimits(Limits general, int depth, int cost, long responseBytes) {
    public static GraphQlLimits from(Settings settings) {
        return new GraphQlLimits(
                Limits.from(settings),
                settings.integer("MAX_GRAPHQL_DEPTH", 10, 3, 64),
                settings.integer("MAX_GRAPHQL_COST", 1_000_000, 2_000, Integer.MAX_VALUE),
                Math.min(settings.bytes("MAX_GRAPHQL_RESPONSE_SIZE", 32L << 20), 1L << 30));
    }
}
