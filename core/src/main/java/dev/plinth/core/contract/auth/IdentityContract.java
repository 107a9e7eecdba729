package dev.plinth.core.contract.auth;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.bus.Topic;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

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
    private static final Topic<Revoked> REVOKED = new Topic<>("auth.revoked", Revoked.class);

    private IdentityContract() {}

    /** Tells whoever remembers identities that some were ended. */
    public static void announceRevocation(Bus bus, String accountId) {
        bus.publish(REVOKED, new Revoked(accountId));
    }

    /**
     * Says when what {@link #VERIFY} answered may have stopped being true. These are hints, so whoever remembers an
     * identity must also ask again every few seconds.
     */
    public static Future<?> watch(Bus bus, Consumer<String> accountChanged, Runnable anyChanged) {
        return Future.all(
                bus.listen(REVOKED, revoked -> accountChanged.accept(revoked.accountId())),
                bus.listen(CatalogContract.CHANGED, _ -> anyChanged.run()),
                bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
                    if (written.tables().contains(SystemTables.USERS)
                            || written.tables().contains(SystemTables.ROLES)) {
                        anyChanged.run();
                    }
                }));
    }

    public record Revoked(String accountId) {}

    public record Token(String value) {}

    /** @param expires when the token lapses of itself */
    public record Identity(Caller.Account caller, Instant expires) {}

    public record Password(String value) {}

    public record PasswordHash(String value) {}
}
