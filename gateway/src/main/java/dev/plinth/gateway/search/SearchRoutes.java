package dev.plinth.gateway.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class SearchRoutes {
    public SearchRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
