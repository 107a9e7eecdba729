package dev.plinth.gateway.secrets;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;

/** {@code GET /api/admin/secrets}: how far the rotation of each secret has come. */
public final class SecretsRoute {
    private final Bus bus;

    private record Status(SecretsContract.EncryptionKey encryptionKey, SecretsContract.JwtSecret jwtSecret) {}

    public SecretsRoute(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get("/api/admin/secrets", Route.Audience.ADMINS, "Show the rotation of the secrets")
                .handle(exchange -> {
                    exchange.caller().requireAdmin("see the state of the secrets");
                    return bus.call(SecretsContract.ENCRYPTION_KEY, Nothing.NOTHING)
                            .compose(key -> bus.call(SecretsContract.JWT_SECRET, Nothing.NOTHING)
                                    .map(secret -> Reply.ok(new Status(key, secret))));
                });
    }
}
