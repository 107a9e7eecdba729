package dev.plinth.gateway.openapi;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class OpenApiRoutes {
    public OpenApiRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
