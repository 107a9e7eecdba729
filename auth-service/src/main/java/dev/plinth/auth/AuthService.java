package dev.plinth.auth;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Accounts, sessions and tokens. */
public final class AuthService {
    private final AuthVerticle verticle;

    private AuthService(AuthVerticle verticle) {
        this.verticle = verticle;
    }

    public static Future<AuthService> deploy(Bus bus, Settings settings) {
        return bus.vertx()
                .executeBlocking(() -> new AuthVerticle(bus, AuthSettings.from(settings)), false)
                .compose(verticle -> bus.vertx().deployVerticle(verticle).map(new AuthService(verticle)));
    }

    /** Creates the first admin from the settings, or else logs the setup token. It comes after seeding. */
    public Future<?> ensureAdmin() {
        return verticle.ensureAdmin();
    }
}
