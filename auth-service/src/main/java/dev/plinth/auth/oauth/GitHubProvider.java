package dev.plinth.auth.oauth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.auth.storage.Email;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpResponseExpectation;
import io.vertx.core.http.RequestOptions;
import io.vertx.ext.auth.User;
import io.vertx.ext.auth.oauth2.OAuth2Auth;
import java.util.Optional;

/** GitHub. The email of a profile there may be unverified or private, so the list of emails is asked for instead. */
final class GitHubProvider implements IdentityProvider {
    private final ProviderSettings settings;
    private final String api;
    private final OAuth2Auth client;
    private final HttpClient http;

    GitHubProvider(Vertx vertx, ProviderSettings settings, ProviderSettings.GitHub protocol) {
        this.settings = settings;
        this.api = protocol.api();
        this.client = OAuth2Auth.create(
                vertx,
                IdentityProvider.options(settings, protocol.site())
                        .setAuthorizationPath("/login/oauth/authorize")
                        .setTokenPath("/login/oauth/access_token")
                        .setUseBasicAuthorization(false));
        this.http = vertx.createHttpClient(IdentityProvider.connections());
    }

    @Override
    public ProviderSettings settings() {
        return settings;
    }

    @Override
    public Future<OAuth2Auth> client() {
        return Future.succeededFuture(client);
    }

    @Override
    public Future<ExternalIdentity> identify(User tokens) {
        return get("/user", tokens)
                .compose(profile -> get("/user/emails", tokens)
                        .map(emails -> new ExternalIdentity(
                                settings.name(), profile.path("id").asText(""), primaryVerified(emails))));
    }

    private static Optional<Email> primaryVerified(JsonNode emails) {
        return emails.valueStream()
                .filter(entry -> entry.path("primary").asBoolean()
                        && entry.path("verified").asBoolean())
                .findFirst()
                .flatMap(entry -> Email.parse(entry.path("email").asText()));
    }

    private Future<JsonNode> get(String path, User tokens) {
        RequestOptions options = new RequestOptions()
                .setAbsoluteURI(api + path)
                .putHeader(HttpHeaders.ACCEPT, "application/vnd.github+json")
                .putHeader(HttpHeaders.USER_AGENT, USER_AGENT)
                .putHeader(
                        HttpHeaders.AUTHORIZATION,
                        "Bearer " + tokens.principal().getString("access_token"));
        return http.request(options)
                .compose(request ->
                        request.send().expecting(HttpResponseExpectation.SC_OK).compose(response -> response.body()))
                .map(body -> Json.read(body.getBytes(), JsonNode.class));
    }
}
