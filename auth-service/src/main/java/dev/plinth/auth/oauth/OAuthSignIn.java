package dev.plinth.auth.oauth;

import dev.plinth.auth.session.Sessions;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.auth.token.RandomSecrets;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.auth.token.TokenType;
import dev.plinth.core.contract.auth.OAuthContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClosedException;
import io.vertx.ext.auth.oauth2.OAuth2AuthorizationURL;
import io.vertx.ext.auth.oauth2.OAuth2FlowType;
import io.vertx.ext.auth.oauth2.Oauth2Credentials;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The authorization code flow with PKCE. What must be remembered between its two steps is signed and left with the app,
 * so any node can finish what another began, and no token of ours ever travels in a URL.
 */
public final class OAuthSignIn {
    private static final Logger log = LoggerFactory.getLogger(OAuthSignIn.class);
    private static final Duration FLOW_LIFETIME = Duration.ofMinutes(10);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);
    private static final Pattern REDIRECT_URL = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]{0,99}:[!-~&&[^#]]{1,2000}");
    private static final TokenType<Flow> TOKEN_TYPE =
            new TokenType<>("plinth:oauth-flow:1", Flow.class, "sign-in flow", "Start signing in again.");

    private final Map<String, IdentityProvider> providers;
    private final SignedTokens tokens;
    private final ProviderAccounts accounts;
    private final Sessions sessions;

    private record Flow(String provider, String redirectUrl, String state, String verifier) {}

    public OAuthSignIn(
            Vertx vertx,
            List<ProviderSettings> configured,
            SignedTokens tokens,
            ProviderAccounts accounts,
            Sessions sessions) {
        this.providers = configured.stream()
                .collect(Collectors.toUnmodifiableMap(
                        ProviderSettings::name, settings -> IdentityProvider.of(vertx, settings)));
        this.tokens = tokens;
        this.accounts = accounts;
        this.sessions = sessions;
    }

    /** The provider, not Plinth, holds the list of the redirect URLs that are allowed. */
    public OAuthContract.Started start(OAuthContract.Start request) {
        IdentityProvider provider = provider(request.provider());
        if (!REDIRECT_URL.matcher(request.redirectUrl()).matches()) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"redirectUrl\" must be a whole URL with no #fragment.")
                    .with("field", "redirectUrl");
        }
        Flow flow = new Flow(request.provider(), request.redirectUrl(), RandomSecrets.next(), RandomSecrets.next());
        String url = answerOf(provider.client(), flow, OAuthSignIn::unavailable)
                .authorizeURL(new OAuth2AuthorizationURL()
                        .setRedirectUri(flow.redirectUrl())
                        .setScopes(provider.settings().scopes())
                        .setState(flow.state())
                        .putAdditionalParameter("code_challenge", challenge(flow.verifier()))
                        .putAdditionalParameter("code_challenge_method", "S256"));
        return new OAuthContract.Started(url, tokens.sign(TOKEN_TYPE, flow, tokens.expiryAfter(FLOW_LIFETIME)));
    }

    public SignedIn finish(OAuthContract.Finish request) {
        IdentityProvider provider = provider(request.provider());
        Flow flow = tokens.verify(TOKEN_TYPE, request.flow()).await().claims();
        if (!flow.provider().equals(request.provider()) || !RandomSecrets.same(flow.state(), request.state())) {
            throw TOKEN_TYPE.refusal("is not the one that this provider and state belong to");
        }
        Oauth2Credentials code = new Oauth2Credentials()
                .setFlow(OAuth2FlowType.AUTH_CODE)
                .setCode(request.code())
                .setCodeVerifier(flow.verifier())
                .setRedirectUri(flow.redirectUrl());
        Future<ExternalIdentity> identity = answerOf(provider.client(), flow, OAuthSignIn::unavailable)
                .authenticate(code)
                .compose(provider::identify);
        StoredAccount account = accounts.accountOf(answerOf(identity, flow, OAuthSignIn::refused), request.client());
        return sessions.open(account, request.client(), "oauth2:" + flow.provider());
    }

    private IdentityProvider provider(String name) {
        return Optional.ofNullable(providers.get(name))
                .orElseThrow(() ->
                        ErrorCode.NOT_FOUND.because("There is no such provider. GET /api/auth/methods lists them."));
    }

    /** @param refusal for a provider that answered, but not as hoped */
    private static <T> T answerOf(Future<T> call, Flow flow, Function<Flow, PlinthException> refusal) {
        return call.timeout(LONGEST_WAIT.toSeconds(), TimeUnit.SECONDS)
                .recover(failure -> {
                    log.warn("Signing in through {} failed: {}", flow.provider(), Json.tree(failure.toString()));
                    boolean silent = failure instanceof IOException
                            || failure instanceof TimeoutException
                            || failure instanceof HttpClosedException;
                    return Future.failedFuture(silent ? unavailable(flow) : refusal.apply(flow));
                })
                .await();
    }

    private static PlinthException unavailable(Flow flow) {
        return ErrorCode.UNAVAILABLE.because(
                flow.provider() + " cannot be reached; the server's log says why. Try again shortly.");
    }

    private static PlinthException refused(Flow flow) {
        return ErrorCode.INVALID_CREDENTIALS.because(
                flow.provider() + " did not confirm the sign-in. Start signing in again.");
    }

    /** The S256 method of RFC 7636. */
    private static String challenge(String verifier) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(HexFormat.of().parseHex(Digests.sha256(verifier)));
    }
}
