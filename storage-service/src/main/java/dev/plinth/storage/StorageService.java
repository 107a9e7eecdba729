package dev.plinth.storage;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Files on disk or S3. */
public final class StorageService {
    private StorageService() {}

    public static Future<?> deploy(Bus bus, Settings settings) {
        return bus.vertx().deployVerticle(new StorageVerticle(bus, settings));
    }
}
