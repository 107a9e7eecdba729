package dev.plinth.core.contract.auth;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import java.time.Duration;
import java.time.Instant;

/** What other services ask of the auth service. */
public final class IdentityContract {
    /** Finds whose access token or API token this is, or refuses with a 401. */
    public static final Endpoint<Token, Identity> VERIFY = Endpoint.read("auth.verify", Token.class, Identity.class);

    /** Checks a new password against the policy, and gives what to store for it. */
    public static final Endpoint<Password, PasswordHash> HASH_PASSWORD =
            Endpoint.read("auth.hash-password", Password.class, PasswordHash.class);

    /** Answers once the service can sign people in. */
    public static final Endpoint<Nothing, Nothing> READY =
            Endpoint.read("auth.ready", Nothing.class, Nothing.class).waiting(Duration.ofSeconds(2));

    /** Published when sessions or API tokens have been ended, before the request that ended them is answered. */
    public static final Topic<Revoked> REVOKED = new Topic<>("auth.revoked", Revoked.class);

    private IdentityContract() {}

    public record Revoked(String accountId) {}

    public record Token(String value) {}

    /** @param expires when the token lapses of itself */
    public record Identity(Caller.Account caller, Instant expires) {}

    public record Password(String value) {}

    public record PasswordHash(String value) {}
}
