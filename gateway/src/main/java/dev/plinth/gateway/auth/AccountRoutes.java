package dev.plinth.gateway.auth;

import static dev.plinth.gateway.http.OnReplica.FORWARD;
import static dev.plinth.gateway.http.Route.Audience.SIGNED_IN;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.NullRefused;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Routes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routes of the signed-in account: itself, its sessions and its API tokens. */
final class AccountRoutes {
    private final Bus bus;

    record AccountChanges(
            @NullRefused @Nullable String email,
            @NullRefused @Nullable String password,

            @Doc("Needed with a new email or password.") @Nullable
            String currentPassword,

            @OtherKeys ObjectNode columns) {}

    record ApiTokenRequest(String name, @Nullable String expiresIn) {}

    AccountRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        mountAccount(routes);
        mountSessions(routes);
        mountApiTokens(routes);
    }

    private void mountAccount(Routes routes) {
        Shape account = Shape.of(AccountContract.Account.class);
        routes.get("/api/me", SIGNED_IN, "Get your account")
                .uncached()
                .reply(200, account, "Your account.")
                .handle(exchange -> bus.call(AccountContract.READ, reading(exchange)));
        routes.patch("/api/me", SIGNED_IN, "Change your account")
                .uncached()
                .description("A new email or password needs `currentPassword`.")
                .audited(AccountRoutes::adminsOwnWrite)
                .body(RequestBody.of(AccountChanges.class, AccountErrors.INSTANCE))
                .reply(200, account, "Your account.")
                .handle((exchange, body) -> bus.call(
                        AccountContract.UPDATE,
                        new AccountContract.Update(
                                reading(exchange),
                                body.email(),
                                body.password(),
                                body.currentPassword(),
                                body.columns())));
    }

    private void mountSessions(Routes routes) {
        routes.get("/api/auth/sessions", SIGNED_IN, "List your sessions")
                .onReplica(FORWARD)
                .uncached()
                .reply(200, AccountContract.Sessions.class, "Your sessions.")
                .handle(exchange -> bus.call(AccountContract.LIST_SESSIONS, exchange.actor()));
        routes.delete("/api/auth/sessions", SIGNED_IN, "End your other sessions")
                .onReplica(FORWARD)
                .noContent()
                .handle(exchange -> bus.call(AccountContract.REVOKE_OTHER_SESSIONS, exchange.actor()));
        routes.delete("/api/auth/sessions/:id", SIGNED_IN, "End one of your sessions")
                .onReplica(FORWARD)
                .noContent()
                .handle(exchange -> bus.call(AccountContract.REVOKE_SESSION, revoking(exchange)));
    }

    private void mountApiTokens(Routes routes) {
        routes.get("/api/auth/tokens", SIGNED_IN, "List your API tokens")
                .onReplica(FORWARD)
                .uncached()
                .reply(200, AccountContract.ApiTokens.class, "Your API tokens.")
                .handle(exchange -> bus.call(AccountContract.LIST_API_TOKENS, exchange.actor()));
        routes.post("/api/auth/tokens", SIGNED_IN, "Create an API token")
                .onReplica(FORWARD)
                .uncached()
                .description("`expiresIn` is a time span such as `30d`.")
                .body(AccountErrors.body(ApiTokenRequest.class))
                .reply(201, AccountContract.ApiToken.class, "The token, shown this once.")
                .handle((exchange, body) -> bus.call(
                        AccountContract.CREATE_API_TOKEN,
                        new AccountContract.NewApiToken(exchange.actor(), body.name(), body.expiresIn())));
        routes.delete("/api/auth/tokens/:id", SIGNED_IN, "Revoke an API token")
                .onReplica(FORWARD)
                .noContent()
                .handle(exchange -> bus.call(AccountContract.REVOKE_API_TOKEN, revoking(exchange)));
    }

    /** The audit log records it when an admin changes their own account. */
    private static List<String> adminsOwnWrite(Exchange exchange) {
        return exchange.caller().privileged() ? List.of("PATCH /api/me") : List.of();
    }

    private static AccountContract.Read reading(Exchange exchange) {
        return new AccountContract.Read(
                exchange.actor(), exchange.rendering(Rendering.Layout.NESTED).bigNumbersAsText());
    }

    private static AccountContract.Revoke revoking(Exchange exchange) {
        return new AccountContract.Revoke(exchange.actor(), exchange.path("id"));
    }
}
