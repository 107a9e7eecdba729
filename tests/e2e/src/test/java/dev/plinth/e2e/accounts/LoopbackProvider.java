package dev.plinth.e2e.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.value.Digests;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.net.URI;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A provider that speaks both OpenID Connect and GitHub's dialect, and insists on the client's secret and on PKCE. */
final class LoopbackProvider implements AutoCloseable {
    static final String CLIENT_ID = "plinth-client";
    static final String CLIENT_SECRET = "plinth-client-secret";
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

    private final Vertx vertx = Vertx.vertx();
    private final KeyPair keys;
    private final Map<String, Grant> codes = new ConcurrentHashMap<>();
    private final Map<String, Visitor> accessTokens = new ConcurrentHashMap<>();
    private final String url;
    private volatile boolean down;

    record Visitor(long id, String email, boolean verified) {}

    private record Grant(Visitor visitor, Map<String, String> asked) {}

    LoopbackProvider() throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2_048);
        keys = generator.generateKeyPair();
        url = "http://127.0.0.1:"
                + vertx.createHttpServer()
                        .requestHandler(routes())
                        .listen(0, "127.0.0.1")
                        .await()
                        .actualPort();
    }

    String url() {
        return url;
    }

    void setDown(boolean down) {
        this.down = down;
    }

    /** The visitor opens the URL and consents. Gives the code and state that the redirect would carry. */
    Map<String, String> consent(String authorizationUrl, Visitor visitor) {
        Map<String, String> asked = Stream.of(
                        URI.create(authorizationUrl).getRawQuery().split("&"))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
        assertThat(authorizationUrl).startsWith(url + "/login/oauth/authorize?");
        assertThat(asked)
                .containsEntry("client_id", CLIENT_ID)
                .containsEntry("response_type", "code")
                .containsEntry("code_challenge_method", "S256");
        assertThat(asked.get("scope")).isIn("openid email", "user:email");
        String code = UUID.randomUUID().toString();
        codes.put(code, new Grant(visitor, asked));
        return Map.of("code", code, "state", asked.get("state"));
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private Router routes() {
        Router router = Router.router(vertx);
        router.route().handler(BodyHandler.create(false)).handler(context -> {
            if (down) {
                context.request().connection().close();
            } else {
                context.next();
            }
        });
        router.get("/.well-known/openid-configuration")
                .handler(context -> context.json(JsonObject.of(
                        "issuer", url,
                        "authorization_endpoint", url + "/login/oauth/authorize",
                        "token_endpoint", url + "/token",
                        "userinfo_endpoint", url + "/userinfo",
                        "jwks_uri", url + "/keys")));
        router.get("/keys").handler(context -> context.json(JsonObject.of("keys", JsonArray.of(publicKey()))));
        router.post("/token").handler(context -> issue(context, true));
        router.post("/login/oauth/access_token").handler(context -> issue(context, false));
        describe(
                router,
                "/userinfo",
                visitor -> JsonObject.of(
                        "sub",
                        "person-" + visitor.id(),
                        "email",
                        visitor.email(),
                        "email_verified",
                        visitor.verified()));
        describe(router, "/user", visitor -> JsonObject.of("id", visitor.id(), "email", "public@example.com"));
        describe(
                router,
                "/user/emails",
                visitor -> JsonArray.of(
                        JsonObject.of("email", "other@example.com", "primary", false, "verified", true),
                        JsonObject.of("email", visitor.email(), "primary", true, "verified", visitor.verified())));
        return router;
    }

    private void describe(Router router, String path, Function<Visitor, Object> description) {
        router.get(path)
                .handler(context -> context.json(description.apply(accessTokens.get(
                        context.request().getHeader("authorization").replace("Bearer ", "")))));
    }

    /** GitHub reports a refusal with a 200. */
    private void issue(RoutingContext context, boolean openId) {
        Grant grant = codes.remove(context.request().getFormAttribute("code"));
        if (grant == null || !proves(context.request(), grant)) {
            context.response().setStatusCode(openId ? 400 : 200);
            context.json(JsonObject.of("error", "invalid_grant"));
            return;
        }
        String accessToken = UUID.randomUUID().toString();
        accessTokens.put(accessToken, grant.visitor());
        JsonObject tokens = JsonObject.of("access_token", accessToken, "token_type", "bearer");
        context.json(openId ? tokens.put("expires_in", 3_600).put("id_token", idToken(grant.visitor())) : tokens);
    }

    private static boolean proves(HttpServerRequest request, Grant grant) {
        String basic = "Basic " + Base64.getEncoder().encodeToString((CLIENT_ID + ":" + CLIENT_SECRET).getBytes(UTF_8));
        String challenge = BASE64.encodeToString(
                HexFormat.of().parseHex(Digests.sha256(request.getFormAttribute("code_verifier"))));
        return (basic.equals(request.getHeader("authorization"))
                        || CLIENT_SECRET.equals(request.getFormAttribute("client_secret")))
                && challenge.equals(grant.asked().get("code_challenge"))
                && grant.asked().get("redirect_uri").equals(request.getFormAttribute("redirect_uri"));
    }

    private JsonObject publicKey() {
        RSAPublicKey key = (RSAPublicKey) keys.getPublic();
        byte[] modulus = key.getModulus().toByteArray();
        return JsonObject.of(
                "kty",
                "RSA",
                "alg",
                "RS256",
                "use",
                "sig",
                "kid",
                "one",
                "e",
                "AQAB",
                "n",
                BASE64.encodeToString(Arrays.copyOfRange(modulus, 1, modulus.length)));
    }

    private String idToken(Visitor visitor) {
        long now = Instant.now().getEpochSecond();
        String content = Stream.of(
                        JsonObject.of("alg", "RS256", "kid", "one"),
                        JsonObject.of(
                                "iss",
                                url,
                                "aud",
                                CLIENT_ID,
                                "sub",
                                "person-" + visitor.id(),
                                "iat",
                                now,
                                "exp",
                                now + 3_600))
                .map(part -> BASE64.encodeToString(part.toBuffer().getBytes()))
                .collect(joining("."));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(content.getBytes(UTF_8));
            return content + "." + BASE64.encodeToString(signature.sign());
        } catch (GeneralSecurityException requiredOfEveryJdk) {
            throw new IllegalStateException(requiredOfEveryJdk);
        }
    }
}
