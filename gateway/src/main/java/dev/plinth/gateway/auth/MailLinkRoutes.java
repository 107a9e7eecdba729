package dev.plinth.gateway.auth;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;

/** The routes of password reset and email verification. */
final class MailLinkRoutes {
    private final Bus bus;

    MailLinkRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        routes.post("/api/auth/request-password-reset", Audience.PUBLIC, "Mail a link that resets a password")
                .onReplica(OnReplica.FORWARD)
                .handle(this::requestReset);
        routes.post("/api/auth/reset-password", Audience.PUBLIC, "Set a new password with a link's token")
                .onReplica(OnReplica.FORWARD)
                .handle(this::reset);
        routes.post("/api/auth/request-verification", Audience.SIGNED_IN, "Mail a link that verifies your email")
                .onReplica(OnReplica.FORWARD)
                .handle(this::requestVerification);
        routes.post("/api/auth/verify-email", Audience.PUBLIC, "Verify an email with a link's token")
                .onReplica(OnReplica.FORWARD)
                .handle(this::verify);
    }

    private Future<Reply> requestReset(Exchange exchange) {
        String email = Fields.only(exchange, "email").required("email");
        return bus.call(MailLinkContract.REQUEST_RESET, new MailLinkContract.ResetRequest(email, exchange.client()))
                .map(_ -> Reply.noContent());
    }

    private Future<Reply> reset(Exchange exchange) {
        Fields fields = Fields.only(exchange, "token", "password");
        MailLinkContract.Reset reset =
                new MailLinkContract.Reset(fields.required("token"), fields.required("password"), exchange.client());
        return bus.call(MailLinkContract.RESET, reset).map(_ -> Reply.noContent());
    }

    private Future<Reply> requestVerification(Exchange exchange) {
        return bus.call(MailLinkContract.REQUEST_VERIFICATION, exchange.actor()).map(_ -> Reply.noContent());
    }

    private Future<Reply> verify(Exchange exchange) {
        String token = Fields.only(exchange, "token").required("token");
        return bus.call(MailLinkContract.VERIFY_EMAIL, new MailLinkContract.Verification(token, exchange.client()))
                .map(_ -> Reply.noContent());
    }
}
