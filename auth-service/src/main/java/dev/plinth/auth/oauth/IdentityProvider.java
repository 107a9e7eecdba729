package dev.plinth.auth.oauth;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.ext.auth.User;
import io.vertx.ext.auth.oauth2.OAuth2Auth;
import io.vertx.ext.auth.oauth2.OAuth2Options;

/** What differs between kinds of provider. */
sealed interface IdentityProvider permits OpenIdProvider, GitHubProvider {
    String USER_AGENT = "Plinth";
    int IDLE_SECONDS = 10;

    static IdentityProvider of(Vertx vertx, ProviderSettings settings) {
        return switch (settings.protocol()) {
            case ProviderSettings.OpenId openId -> new OpenIdProvider(vertx, settings, openId);
            case ProviderSettings.GitHub gitHub -> new GitHubProvider(vertx, settings, gitHub);
        };
    }

    static OAuth2Options options(ProviderSettings settings, String site) {
        return new OAuth2Options()
                .setClientId(settings.clientId())
                .setClientSecret(settings.clientSecret())
                .setSite(site)
                .setUserAgent(USER_AGENT)
                .setHttpClientOptions(connections());
    }

    static HttpClientOptions connections() {
        return new HttpClientOptions().setConnectTimeout(IDLE_SECONDS * 1_000).setIdleTimeout(IDLE_SECONDS);
    }

    ProviderSettings settings();

    /** Contacts the provider, if it must, no sooner than this is first called. */
    Future<OAuth2Auth> client();

    /** Asks the provider whom it has just issued tokens for. */
    Future<ExternalIdentity> identify(User tokens);
}
