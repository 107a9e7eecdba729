package dev.plinth.gateway.schema;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class SchemaRoutes {
    public SchemaRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
