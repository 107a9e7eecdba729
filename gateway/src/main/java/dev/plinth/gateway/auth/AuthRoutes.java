package dev.plinth.gateway.auth;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class AuthRoutes {
    public AuthRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
