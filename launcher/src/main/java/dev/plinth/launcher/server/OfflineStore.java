package dev.plinth.launcher.server;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_URL;

import dev.plinth.core.settings.Settings;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.store.open.Stores;
import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.time.Clock;

/** An installation's database with no service running on it. It holds the data folder, so no server can start there. */
public final class OfflineStore implements AutoCloseable {
    private final Teardown teardown;
    private final Store store;

    private OfflineStore(Teardown teardown, Store store) {
        this.teardown = teardown;
        this.store = store;
    }

    /** Blocks. */
    public static OfflineStore open(Settings settings) {
        Teardown teardown = new Teardown();
        try {
            Path folder =
                    teardown.add(DataFolder.claim(settings.dataDirectory())).path();
            String url = settings.get(DATABASE_URL)
                    .orElseGet(() -> teardown.add(EmbeddedPostgres.start(folder, settings))
                            .url());
            Vertx vertx = Vertx.vertx(new VertxOptions().setPreferNativeTransport(true));
            teardown.addAsync(vertx::close);
            Store store = Stores.open(vertx, Clock.systemUTC(), StoreSettings.from(settings.with(DATABASE_URL, url)));
            teardown.addAsync(store::close);
            return new OfflineStore(teardown, store);
        } catch (RuntimeException failure) {
            teardown.run();
            throw failure;
        }
    }

    public SchemaStore schema() {
        return store.schema();
    }

    @Override
    public void close() {
        teardown.run();
    }
}
