package dev.plinth.gateway.secrets;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.scripts.ScriptSecretsContract;
import dev.plinth.gateway.http.Routes;

/** The routes of the secrets that scripts read as {@code ctx.env}. */
public final class ScriptSecretRoutes {
    private static final String SECRETS = "/api/functions/secrets";

    private final Bus bus;

    record SecretValue(String value) {}

    public ScriptSecretRoutes(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get(SECRETS, ADMINS, "List the names of the scripts' secrets")
                .reply(200, ScriptSecretsContract.SecretNames.class, "The names, in order. No route gives a value.")
                .handle(_ -> bus.call(ScriptSecretsContract.LIST, Nothing.NOTHING));
        routes.put(SECRETS + "/:name", ADMINS, "Set a secret of the scripts")
                .body(SecretValue.class)
                .noContent()
                .handle((exchange, body) -> bus.call(
                        ScriptSecretsContract.SET,
                        new ScriptSecretsContract.Assignment(exchange.path("name"), body.value())));
        routes.delete(SECRETS + "/:name", ADMINS, "Delete a secret of the scripts")
                .noContent()
                .handle(exchange -> bus.call(
                        ScriptSecretsContract.DELETE, new ScriptSecretsContract.SecretName(exchange.path("name"))));
    }
}
