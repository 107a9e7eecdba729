package dev.plinth.gateway.auth;

import static dev.plinth.gateway.http.OnReplica.FORWARD;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.OAuthContract;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.json.Api.TextFormat;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/** The routes by which sessions begin, go on and end. */
final class SignInRoutes {
    private static final Parameter SETUP_TOKEN =
            Parameter.header("x-setup-token").describedAs("Printed at start.");
    private static final String TOKENS = "The tokens of the session.";

    private final Bus bus;

    record Credentials(
            @TextFormat("email") String email,
            @TextFormat("password") String password) {
        SignInContract.Credentials sentBy(Exchange exchange) {
            return new SignInContract.Credentials(email, password, exchange.client());
        }
    }

    record RefreshRequest(String refreshToken) {}

    record LogoutRequest(@Nullable String refreshToken) {}

    record OAuthStart(String redirectUrl) {}

    record OAuthFinish(String flow, String code, String state) {}

    SignInRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        routes.get("/api/auth/methods", PUBLIC, "List the ways to sign in")
                .onReplica(FORWARD)
                .uncached()
                .reply(200, SignInContract.Methods.class, "What a sign-in page should offer.")
                .handle(_ -> bus.call(SignInContract.METHODS, Nothing.NOTHING));
        mountPasswords(routes);
        mountSession(routes);
        mountOAuth(routes);
    }

    private void mountPasswords(Routes routes) {
        RequestBody<Credentials> credentials = AccountErrors.body(Credentials.class);
        routes.post("/api/admins/init", PUBLIC, "Create the first admin")
                .onReplica(FORWARD)
                .uncached()
                .parameters(SETUP_TOKEN)
                .body(credentials)
                .reply(201, SignedIn.class, TOKENS)
                .handle((exchange, body) -> signIn(
                        exchange,
                        SignInContract.CREATE_FIRST_ADMIN,
                        new SignInContract.Setup(
                                body.sentBy(exchange),
                                exchange.header(SETUP_TOKEN),
                                LocalRequests.isLocal(exchange.context().request()))));
        routes.post("/api/auth/register", PUBLIC, "Create an account")
                .onReplica(FORWARD)
                .uncached()
                .body(credentials)
                .reply(201, SignedIn.class, TOKENS)
                .handle((exchange, body) -> signIn(exchange, SignInContract.REGISTER, body.sentBy(exchange)));
        routes.post("/api/auth/login", PUBLIC, "Sign in with a password")
                .onReplica(FORWARD)
                .uncached()
                .body(credentials)
                .reply(200, SignedIn.class, TOKENS)
                .handle((exchange, body) -> signIn(exchange, SignInContract.LOGIN, body.sentBy(exchange)));
    }

    private void mountSession(Routes routes) {
        routes.post("/api/auth/refresh-token", PUBLIC, "Exchange a refresh token for new tokens")
                .onReplica(FORWARD)
                .uncached()
                .body(AccountErrors.body(RefreshRequest.class))
                .reply(200, SignedIn.class, TOKENS)
                .handle((exchange, body) -> signIn(
                        exchange,
                        SignInContract.REFRESH,
                        new SignInContract.Refresh(body.refreshToken(), exchange.client())));
        routes.post("/api/auth/logout", PUBLIC, "End the session of an access or refresh token")
                .onReplica(FORWARD)
                .body(AccountErrors.body(LogoutRequest.class))
                .noContent()
                .handle((exchange, body) -> bus.call(
                        SignInContract.LOGOUT,
                        new SignInContract.Logout(
                                BearerAuthenticator.token(exchange.context().request()),
                                body.refreshToken(),
                                exchange.client())));
    }

    private void mountOAuth(Routes routes) {
        routes.post("/api/auth/oauth2/:provider/start", PUBLIC, "Begin signing in through a provider")
                .onReplica(FORWARD)
                .uncached()
                .body(AccountErrors.body(OAuthStart.class))
                .reply(
                        200,
                        OAuthContract.Started.class,
                        "Send the person to `url`, and keep `flow` until they are back.")
                .handle((exchange, body) -> bus.call(
                        OAuthContract.START, new OAuthContract.Start(exchange.path("provider"), body.redirectUrl())));
        routes.post("/api/auth/oauth2/:provider/finish", PUBLIC, "Finish signing in through a provider")
                .onReplica(FORWARD)
                .uncached()
                .body(AccountErrors.body(OAuthFinish.class))
                .reply(200, SignedIn.class, TOKENS)
                .handle((exchange, body) -> signIn(
                        exchange,
                        OAuthContract.FINISH,
                        new OAuthContract.Finish(
                                exchange.path("provider"), body.flow(), body.code(), body.state(), exchange.client())));
    }

    private <Q> Future<SignedIn> signIn(Exchange exchange, Endpoint<Q, SignedIn> endpoint, Q request) {
        Future<SignedIn> session = bus.call(endpoint, request);
        return exchange.rendering(Rendering.Layout.NESTED).bigNumbersAsText()
                ? session.compose(opened -> withBigNumbersAsText(opened, exchange.client()))
                : session;
    }

    /** Reads the account again, as {@code /api/me} does. The session is open by now, so a failure must not cost its tokens. */
    private Future<SignedIn> withBigNumbersAsText(SignedIn session, Client client) {
        return bus.call(IdentityContract.VERIFY, new IdentityContract.Token(session.accessToken()))
                .compose(identity -> bus.call(
                        AccountContract.READ, new AccountContract.Read(new Actor(identity.caller(), client), true)))
                .map(user -> new SignedIn(session.accessToken(), session.refreshToken(), session.expTime(), user))
                .otherwise(session);
    }
}
