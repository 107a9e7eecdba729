package dev.plinth.gateway.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.http.HttpMethod;

/** The routes that take a file in and give one out. */
public final class TransferRoutes {
    private final ImportRoute imports;
    private final ExportRoute exports;

    public TransferRoutes(Bus bus, Settings settings) {
        this.imports = new ImportRoute(bus, settings);
        this.exports = new ExportRoute(bus, settings);
    }

    public void mount(Routes routes) {
        routes.streaming(
                new Route(HttpMethod.POST, "/api/collections/:table/import", Audience.BY_RULES, "Import a file"),
                imports);
        routes.get("/api/collections/:table/export", Audience.BY_RULES, "Export records as a file", exports);
    }
}
