package dev.plinth.gateway.auth;

import static dev.plinth.gateway.http.OnReplica.FORWARD;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static dev.plinth.gateway.http.Route.Audience.SIGNED_IN;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.gateway.http.Routes;

/** The routes of password reset and email verification. */
final class MailLinkRoutes {
    private final Bus bus;

    record PasswordResetRequest(String email) {}

    record PasswordReset(String token, String password) {}

    record EmailVerification(String token) {}

    MailLinkRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        routes.post("/api/auth/request-password-reset", PUBLIC, "Mail a link that resets a password")
                .onReplica(FORWARD)
                .body(AccountErrors.body(PasswordResetRequest.class))
                .noContent()
                .handle((exchange, body) -> bus.call(
                        MailLinkContract.REQUEST_RESET,
                        new MailLinkContract.ResetRequest(body.email(), exchange.client())));
        routes.post("/api/auth/reset-password", PUBLIC, "Set a new password with a link's token")
                .onReplica(FORWARD)
                .body(AccountErrors.body(PasswordReset.class))
                .noContent()
                .handle((exchange, body) -> bus.call(
                        MailLinkContract.RESET,
                        new MailLinkContract.Reset(body.token(), body.password(), exchange.client())));
        routes.post("/api/auth/request-verification", SIGNED_IN, "Mail a link that verifies your email")
                .onReplica(FORWARD)
                .noContent()
                .handle(exchange -> bus.call(MailLinkContract.REQUEST_VERIFICATION, exchange.actor()));
        routes.post("/api/auth/verify-email", PUBLIC, "Verify an email with a link's token")
                .onReplica(FORWARD)
                .body(AccountErrors.body(EmailVerification.class))
                .noContent()
                .handle((exchange, body) -> bus.call(
                        MailLinkContract.VERIFY_EMAIL,
                        new MailLinkContract.Verification(body.token(), exchange.client())));
    }
}
