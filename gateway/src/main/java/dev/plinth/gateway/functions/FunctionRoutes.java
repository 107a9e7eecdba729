package dev.plinth.gateway.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class FunctionRoutes {
    public FunctionRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
