package dev.plinth.gateway.auth;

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
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;

/** The routes by which sessions begin, go on and end. */
final class SignInRoutes {
    private static final String REFRESH_TOKEN = "refreshToken";

    private final Bus bus;

    SignInRoutes(Bus bus) {
        this.bus = bus;
    }

    void mount(Routes routes) {
        routes.get("/api/auth/methods", Audience.PUBLIC, "List the ways to sign in")
                .onReplica(OnReplica.FORWARD)
                .handle(this::methods);
        routes.post("/api/admins/init", Audience.PUBLIC, "Create the first admin")
                .onReplica(OnReplica.FORWARD)
                .handle(this::createFirstAdmin);
        routes.post("/api/auth/register", Audience.PUBLIC, "Create an account")
                .onReplica(OnReplica.FORWARD)
                .handle(this::register);
        routes.post("/api/auth/login", Audience.PUBLIC, "Sign in with a password")
                .onReplica(OnReplica.FORWARD)
                .handle(this::login);
        routes.post("/api/auth/refresh-token", Audience.PUBLIC, "Exchange a refresh token for new tokens")
                .onReplica(OnReplica.FORWARD)
                .handle(this::refresh);
        routes.post("/api/auth/logout", Audience.PUBLIC, "End the session of an access or refresh token")
                .onReplica(OnReplica.FORWARD)
                .handle(this::logout);
        routes.post("/api/auth/oauth2/:provider/start", Audience.PUBLIC, "Begin signing in through a provider")
                .onReplica(OnReplica.FORWARD)
                .handle(this::startOAuth);
        routes.post("/api/auth/oauth2/:provider/finish", Audience.PUBLIC, "Finish signing in through a provider")
                .onReplica(OnReplica.FORWARD)
                .handle(this::finishOAuth);
    }

    private Future<Reply> methods(Exchange exchange) {
        return bus.call(SignInContract.METHODS, Nothing.NOTHING).map(PrivateReplies::ok);
    }

    private Future<Reply> createFirstAdmin(Exchange exchange) {
        SignInContract.Setup setup = new SignInContract.Setup(
                credentials(exchange),
                exchange.header("x-setup-token"),
                LocalRequests.isLocal(exchange.context().request()));
        return signIn(exchange, SignInContract.CREATE_FIRST_ADMIN, setup).map(PrivateReplies::created);
    }

    private Future<Reply> register(Exchange exchange) {
        return signIn(exchange, SignInContract.REGISTER, credentials(exchange)).map(PrivateReplies::created);
    }

    private Future<Reply> login(Exchange exchange) {
        return signIn(exchange, SignInContract.LOGIN, credentials(exchange)).map(PrivateReplies::ok);
    }

    private Future<Reply> refresh(Exchange exchange) {
        String token = Fields.only(exchange, REFRESH_TOKEN).required(REFRESH_TOKEN);
        return signIn(exchange, SignInContract.REFRESH, new SignInContract.Refresh(token, exchange.client()))
                .map(PrivateReplies::ok);
    }

    private Future<Reply> logout(Exchange exchange) {
        SignInContract.Logout logout = new SignInContract.Logout(
                BearerAuthenticator.token(exchange.context().request()),
                Fields.only(exchange, REFRESH_TOKEN).optional(REFRESH_TOKEN),
                exchange.client());
        return bus.call(SignInContract.LOGOUT, logout).map(_ -> Reply.noContent());
    }

    private Future<Reply> startOAuth(Exchange exchange) {
        String redirectUrl = Fields.only(exchange, "redirectUrl").required("redirectUrl");
        return bus.call(OAuthContract.START, new OAuthContract.Start(exchange.path("provider"), redirectUrl))
                .map(PrivateReplies::ok);
    }

    private Future<Reply> finishOAuth(Exchange exchange) {
        Fields fields = Fields.only(exchange, "flow", "code", "state");
        OAuthContract.Finish finish = new OAuthContract.Finish(
                exchange.path("provider"),
                fields.required("flow"),
                fields.required("code"),
                fields.required("state"),
                exchange.client());
        return signIn(exchange, OAuthContract.FINISH, finish).map(PrivateReplies::ok);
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

    private static SignInContract.Credentials credentials(Exchange exchange) {
        Fields fields = Fields.only(exchange, "email", "password");
        return new SignInContract.Credentials(fields.required("email"), fields.required("password"), exchange.client());
    }
}
