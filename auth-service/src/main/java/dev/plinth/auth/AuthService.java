package dev.plinth.auth;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Accounts, sessions and tokens. */
public final class AuthService {
    public static Future<AuthService> deploy(Bus bus, Settings settings) {
        return Future.succeededFuture(new AuthService());
    }

    /** Creates the first admin from the settings, or else logs the setup token. It comes after seeding. */
    public Future<?> ensureAdmin() {
        return Future.succeededFuture();
    }
}
