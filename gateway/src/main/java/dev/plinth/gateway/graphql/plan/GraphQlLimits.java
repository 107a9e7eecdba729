package dev.plinth.gateway.graphql.plan;

import static dev.plinth.core.settings.SettingRegistry.MAX_GRAPHQL_COST;
import static dev.plinth.core.settings.SettingRegistry.MAX_GRAPHQL_DEPTH;
import static dev.plinth.core.settings.SettingRegistry.MAX_GRAPHQL_RESPONSE_SIZE;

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
                settings.get(MAX_GRAPHQL_DEPTH),
                settings.get(MAX_GRAPHQL_COST),
                settings.get(MAX_GRAPHQL_RESPONSE_SIZE));
    }
}
