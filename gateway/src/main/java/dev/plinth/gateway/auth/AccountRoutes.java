package dev.plinth.gateway.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;

/** The routes of the signed-in account: itself, its sessions and its API tokens. */
final class AccountRoutes {
    private static final String CURRENT_PASSWORD = "currentPassword";

    private final Bus bus;

    AccountRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        routes.get("/api/me", Audience.SIGNED_IN, "Get your account").handle(this::read);
        routes.patch("/api/me", Audience.SIGNED_IN, "Change your account")
                .audited(AccountRoutes::adminsOwnWrite)
                .handle(this::update);
        routes.get("/api/auth/sessions", Audience.SIGNED_IN, "List your sessions")
                .onReplica(OnReplica.FORWARD)
                .handle(this::listSessions);
        routes.delete("/api/auth/sessions", Audience.SIGNED_IN, "End your other sessions")
                .onReplica(OnReplica.FORWARD)
                .handle(this::revokeOtherSessions);
        routes.delete("/api/auth/sessions/:id", Audience.SIGNED_IN, "End one of your sessions")
                .onReplica(OnReplica.FORWARD)
                .handle(this::revokeSession);
        routes.get("/api/auth/tokens", Audience.SIGNED_IN, "List your API tokens")
                .onReplica(OnReplica.FORWARD)
                .handle(this::listApiTokens);
        routes.post("/api/auth/tokens", Audience.SIGNED_IN, "Create an API token")
                .onReplica(OnReplica.FORWARD)
                .handle(this::createApiToken);
        routes.delete("/api/auth/tokens/:id", Audience.SIGNED_IN, "Revoke an API token")
                .onReplica(OnReplica.FORWARD)
                .handle(this::revokeApiToken);
    }

    private Future<Reply> read(Exchange exchange) {
        return bus.call(AccountContract.READ, reading(exchange)).map(PrivateReplies::ok);
    }

    private Future<Reply> update(Exchange exchange) {
        ObjectNode body = exchange.body().object();
        Fields fields = new Fields(body);
        AccountContract.Update update = new AccountContract.Update(
                reading(exchange),
                body.has(SystemTables.EMAIL) ? fields.required(SystemTables.EMAIL) : null,
                body.has(SystemTables.PASSWORD) ? fields.required(SystemTables.PASSWORD) : null,
                fields.optional(CURRENT_PASSWORD),
                body.deepCopy().without(List.of(SystemTables.EMAIL, SystemTables.PASSWORD, CURRENT_PASSWORD)));
        return bus.call(AccountContract.UPDATE, update).map(PrivateReplies::ok);
    }

    /** An admin may change any column of their own account here, so that is recorded. */
    private static List<String> adminsOwnWrite(Exchange exchange) {
        return exchange.caller().privileged() ? List.of("PATCH /api/me") : List.of();
    }

    private Future<Reply> listSessions(Exchange exchange) {
        return bus.call(AccountContract.LIST_SESSIONS, exchange.actor()).map(PrivateReplies::ok);
    }

    private Future<Reply> revokeOtherSessions(Exchange exchange) {
        return bus.call(AccountContract.REVOKE_OTHER_SESSIONS, exchange.actor()).map(_ -> Reply.noContent());
    }

    private Future<Reply> revokeSession(Exchange exchange) {
        return bus.call(AccountContract.REVOKE_SESSION, revoking(exchange)).map(_ -> Reply.noContent());
    }

    private Future<Reply> listApiTokens(Exchange exchange) {
        return bus.call(AccountContract.LIST_API_TOKENS, exchange.actor()).map(PrivateReplies::ok);
    }

    private Future<Reply> createApiToken(Exchange exchange) {
        Fields fields = Fields.only(exchange, "name", "expiresIn");
        AccountContract.NewApiToken request = new AccountContract.NewApiToken(
                exchange.actor(), fields.required("name"), fields.optional("expiresIn"));
        return bus.call(AccountContract.CREATE_API_TOKEN, request).map(PrivateReplies::created);
    }

    private Future<Reply> revokeApiToken(Exchange exchange) {
        return bus.call(AccountContract.REVOKE_API_TOKEN, revoking(exchange)).map(_ -> Reply.noContent());
    }

    private static AccountContract.Read reading(Exchange exchange) {
        return new AccountContract.Read(
                exchange.actor(), exchange.rendering(Rendering.Layout.NESTED).bigNumbersAsText());
    }

    private static AccountContract.Revoke revoking(Exchange exchange) {
        return new AccountContract.Revoke(exchange.actor(), exchange.path("id"));
    }
}
