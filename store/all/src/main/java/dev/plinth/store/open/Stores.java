package dev.plinth.store.open;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.store.Store;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.mongo.MongoStore;
import dev.plinth.store.mysql.MySqlStore;
import dev.plinth.store.postgres.PostgresStore;
import io.vertx.core.Vertx;
import java.time.Clock;

/** The one place that knows the kinds of database. */
public final class Stores {
    private Stores() {}

    /** Connects, and prepares an empty database. Blocks, and throws a {@link StartupException} with the reason. */
    public static Store open(Vertx vertx, Clock clock, StoreSettings settings) {
        Telemetry.of(vertx).source("database", StoreErrors::report);
        return switch (settings.scheme()) {
            case "postgres", "postgresql" -> PostgresStore.open(vertx, settings);
            case "mysql", "mariadb" -> MySqlStore.open(vertx, settings);
            case "mongodb", "mongodb+srv" -> MongoStore.open(vertx, clock, settings);
            default ->
                throw new StartupException(
                        "DATABASE_URL must begin with postgres://, mysql://, mariadb:// or mongodb://.");
        };
    }
}
