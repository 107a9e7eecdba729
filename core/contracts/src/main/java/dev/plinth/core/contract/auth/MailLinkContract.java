package dev.plinth.core.contract.auth;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;

/** Password reset and email verification: each mails a link, whose token then confirms it. */
public final class MailLinkContract {
    /** Answers alike, and before looking, whether or not the email has an account. */
    public static final Endpoint<ResetRequest, Nothing> REQUEST_RESET =
            Endpoint.of("auth.request-reset", ResetRequest.class, Nothing.class);

    public static final Endpoint<Reset, Nothing> RESET = Endpoint.of("auth.reset", Reset.class, Nothing.class);

    public static final Endpoint<Actor, Nothing> REQUEST_VERIFICATION =
            Endpoint.of("auth.request-verification", Actor.class, Nothing.class);

    public static final Endpoint<Verification, Nothing> VERIFY_EMAIL =
            Endpoint.of("auth.verify-email", Verification.class, Nothing.class);

    /** The gateway's pages that the links open. */
    public static final String RESET_PAGE = "/account/reset-password";

    public static final String VERIFICATION_PAGE = "/account/verify-email";

    private MailLinkContract() {}

    public record ResetRequest(String email, Client client) {}

    public record Reset(String token, String password, Client client) {}

    public record Verification(String token, Client client) {}
}
