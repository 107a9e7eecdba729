package dev.plinth.gateway.jobs;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class JobRoutes {
    public JobRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
