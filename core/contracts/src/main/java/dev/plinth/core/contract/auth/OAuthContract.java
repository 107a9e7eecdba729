package dev.plinth.core.contract.auth;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.json.Api.Named;

/** Signing in through another provider, by the authorization code flow with PKCE. */
public final class OAuthContract {
    public static final Endpoint<Start, Started> START = Endpoint.of("auth.oauth-start", Start.class, Started.class);

    public static final Endpoint<Finish, SignedIn> FINISH =
            Endpoint.of("auth.oauth-finish", Finish.class, SignedIn.class);

    private OAuthContract() {}

    /** @param redirectUrl the app's page that the provider sends the person back to */
    public record Start(String provider, String redirectUrl) {}

    /**
     * @param url where to send the person
     * @param flow for the app to keep until they are back; it ties the answer to the browser that asked
     */
    @Named("OAuthStarted")
    public record Started(String url, String flow) {}

    public record Finish(String provider, String flow, String code, String state, Client client) {}
}
