package dev.plinth.gateway.files;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class FileRoutes {
    public FileRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
