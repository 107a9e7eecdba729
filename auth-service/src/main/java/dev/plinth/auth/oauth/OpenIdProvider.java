package dev.plinth.auth.oauth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.auth.storage.Email;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.ext.auth.User;
import io.vertx.ext.auth.oauth2.OAuth2Auth;
import io.vertx.ext.auth.oauth2.providers.OpenIDConnectAuth;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An OpenID Connect provider, found by discovery, whose UserInfo endpoint says who someone is. */
final class OpenIdProvider implements IdentityProvider {
    private final Vertx vertx;
    private final ProviderSettings settings;
    private final ProviderSettings.OpenId protocol;
    private @Nullable Future<OAuth2Auth> discovered;

    OpenIdProvider(Vertx vertx, ProviderSettings settings, ProviderSettings.OpenId protocol) {
        this.vertx = vertx;
        this.settings = settings;
        this.protocol = protocol;
    }

    @Override
    public ProviderSettings settings() {
        return settings;
    }

    /** A discovery that failed is tried again by the next sign-in. */
    @Override
    public synchronized Future<OAuth2Auth> client() {
        if (discovered == null || discovered.failed()) {
            discovered = OpenIDConnectAuth.discover(vertx, IdentityProvider.options(settings, protocol.issuer()))
                    .timeout(IDLE_SECONDS, TimeUnit.SECONDS);
        }
        return discovered;
    }

    @Override
    public Future<ExternalIdentity> identify(User tokens) {
        return client().compose(client -> client.userInfo(tokens)).map(info -> {
            JsonNode claims = Json.read(info.encode());
            Optional<Email> email = Email.parse(claims.path("email").asText())
                    .filter(_ -> claims.path("email_verified").asBoolean());
            return new ExternalIdentity(settings.name(), claims.path("sub").asText(""), email);
        });
    }
}
