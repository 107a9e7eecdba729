package dev.plinth.core.contract.auth;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Nothing;
import java.time.Duration;
import java.time.Instant;

/** What other services ask of the auth service. */
public final class IdentityContract {
    /** Finds whose access token or API token this is, or refuses with a 401. */
    public static final Endpoint<Token, Identity> VERIFY = Endpoint.of("auth.verify", Token.class, Identity.class);

    /** Checks a new password against the policy, and gives what to store for it. */
    public static final Endpoint<Password, PasswordHash> HASH_PASSWORD =
            Endpoint.of("auth.hash-password", Password.class, PasswordHash.class);

    /** Answers once the service can sign people in. */
    public static final Endpoint<Nothing, Nothing> READY =
            Endpoint.of("auth.ready", Nothing.class, Nothing.class).waiting(Duration.ofSeconds(2));

    private IdentityContract() {}

    public record Token(String value) {}

    /** @param expires when the token lapses of itself */
    public record Identity(Caller.Account caller, Instant expires) {}

    public record Password(String value) {}

    public record PasswordHash(String value) {}
}
