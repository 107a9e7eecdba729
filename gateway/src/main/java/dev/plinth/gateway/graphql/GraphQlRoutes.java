package dev.plinth.gateway.graphql;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class GraphQlRoutes {
    public GraphQlRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
