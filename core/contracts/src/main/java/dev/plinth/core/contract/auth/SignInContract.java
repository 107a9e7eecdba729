package dev.plinth.core.contract.auth;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How sessions begin, go on and end. */
public final class SignInContract {
    public static final Endpoint<Nothing, Methods> METHODS =
            Endpoint.read("auth.methods", Nothing.class, Methods.class);

    public static final Endpoint<Setup, SignedIn> CREATE_FIRST_ADMIN =
            Endpoint.of("auth.create-first-admin", Setup.class, SignedIn.class);

    public static final Endpoint<Credentials, SignedIn> REGISTER =
            Endpoint.of("auth.register", Credentials.class, SignedIn.class);

    public static final Endpoint<Credentials, SignedIn> LOGIN =
            Endpoint.of("auth.login", Credentials.class, SignedIn.class);

    public static final Endpoint<Refresh, SignedIn> REFRESH =
            Endpoint.of("auth.refresh", Refresh.class, SignedIn.class);

    public static final Endpoint<Logout, Nothing> LOGOUT = Endpoint.of("auth.logout", Logout.class, Nothing.class);

    private SignInContract() {}

    /** What a sign-in page should offer. */
    @Named("SignInMethods")
    public record Methods(
            boolean needsFirstAdmin,
            boolean registration,

            @Doc("Whether password reset and email verification work.")
            boolean mail,

            List<String> providers) {}

    public record Credentials(String email, String password, Client client) {}

    /** @param local whether the request came straight from this machine, and not by way of another site's page */
    public record Setup(Credentials credentials, @Nullable String setupToken, boolean local) {}

    public record Refresh(String refreshToken, Client client) {}

    /** Either token names the session. */
    public record Logout(
            @Nullable String accessToken, @Nullable String refreshToken, Client client) {}
}
