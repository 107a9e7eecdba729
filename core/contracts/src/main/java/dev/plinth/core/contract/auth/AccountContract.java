package dev.plinth.core.contract.auth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.TextFormat;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a signed-in account may do with itself. */
public final class AccountContract {
    public static final Endpoint<Read, JsonNode> READ = Endpoint.read("auth.read-account", Read.class, JsonNode.class);

    public static final Endpoint<Update, JsonNode> UPDATE =
            Endpoint.of("auth.update-account", Update.class, JsonNode.class);

    public static final Endpoint<Actor, Sessions> LIST_SESSIONS =
            Endpoint.read("auth.list-sessions", Actor.class, Sessions.class);

    public static final Endpoint<Revoke, Nothing> REVOKE_SESSION =
            Endpoint.of("auth.revoke-session", Revoke.class, Nothing.class);

    public static final Endpoint<Actor, Nothing> REVOKE_OTHER_SESSIONS =
            Endpoint.of("auth.revoke-other-sessions", Actor.class, Nothing.class);

    public static final Endpoint<NewApiToken, ApiToken> CREATE_API_TOKEN =
            Endpoint.of("auth.create-api-token", NewApiToken.class, ApiToken.class);

    public static final Endpoint<Actor, ApiTokens> LIST_API_TOKENS =
            Endpoint.read("auth.list-api-tokens", Actor.class, ApiTokens.class);

    public static final Endpoint<Revoke, Nothing> REVOKE_API_TOKEN =
            Endpoint.of("auth.revoke-api-token", Revoke.class, Nothing.class);

    private AccountContract() {}

    /** The JSON that {@link #READ} and {@link #UPDATE} give. */
    @Doc("With any columns that admins have added.")
    @OtherKeys
    public record Account(
            UUID id,
            @TextFormat("email") String email,
            boolean isAdmin,
            boolean emailVerified,
            @OrNull AccountRole role) {}

    public record AccountRole(long id, String name) {}

    public record Read(Actor actor, boolean bigNumbersAsText) {}

    /**
     * @param currentPassword needed to change the email or the password
     * @param columns the other values to write
     */
    public record Update(
            Read reply,
            @Nullable String email,
            @Nullable String password,
            @Nullable String currentPassword,
            ObjectNode columns) {}

    public record Revoke(Actor actor, String id) {}

    public record Session(
            String id,
            boolean current,
            String address,
            String userAgent,
            Instant createdAt,
            Instant refreshedAt,
            Instant expiresAt) {}

    public record Sessions(List<Session> items) {}

    /** @param expiresIn a time span such as {@code 30d} */
    public record NewApiToken(
            Actor actor, String name, @Nullable String expiresIn) {}

    public record ApiToken(
            String id,
            String name,
            Instant createdAt,
            Instant expiresAt,

            @Doc("Only in the answer to its creation.") @Nullable
            String token) {}

    public record ApiTokens(List<ApiToken> items) {}
}
