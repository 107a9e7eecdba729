package dev.plinth.gateway.secrets;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.gateway.http.Routes;

/** {@code GET /api/admin/secrets}: how far the rotation of each secret has come. */
public final class SecretsRoute {
    private final Bus bus;

    record SecretsStatus(SecretsContract.EncryptionKey encryptionKey, SecretsContract.JwtSecret jwtSecret) {}

    public SecretsRoute(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get("/api/admin/secrets", ADMINS, "Show the rotation of the secrets")
                .reply(
                        200,
                        SecretsStatus.class,
                        "Whether each previous secret can be removed. A secret is named by its fingerprint.")
                .handle(_ -> bus.call(SecretsContract.ENCRYPTION_KEY, Nothing.NOTHING)
                        .compose(key -> bus.call(SecretsContract.JWT_SECRET, Nothing.NOTHING)
                                .map(secret -> new SecretsStatus(key, secret))));
    }
}
