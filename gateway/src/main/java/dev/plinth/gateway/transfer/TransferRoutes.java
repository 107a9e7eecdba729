package dev.plinth.gateway.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Routes;

public final class TransferRoutes {
    public TransferRoutes(Bus bus, Settings settings) {}

    public void mount(Routes routes) {}
}
