package dev.plinth.auth;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.servicekit.TestBackend;
import dev.plinth.testkit.Scratch;
import java.util.Map;

/** The auth service of this test JVM, on a real database. Its clock only moves forward, so tests can share it. */
public final class TestAuth {
    public static final String SECRET = "the secret of this test, 32 bytes or more";
    public static final String PASSWORD = "plinth-test-password-1";
    public static final TestBackend BACKEND = Scratch.closeAtExit(new TestBackend(
            "{}",
            Map.of(
                    "JWT_SECRET", SECRET,
                    "PASSWORD_HASH_MEMORY", "64KB",
                    "PASSWORD_HASH_ITERATIONS", "1",
                    "AUTH_RATE_LIMIT_PER_DAY", "7")));

    static {
        AuthService.deploy(BACKEND.bus(), BACKEND.settings()).await();
    }

    private TestAuth() {}

    /** From a network that has made no attempt yet. */
    public static Client newClient() {
        return new Client("192.0.2.1", Scratch.name("network"), "test");
    }

    public static String newEmail() {
        return Scratch.name("user") + "@example.com";
    }

    public static SignedIn register(String email, Client client) {
        return BACKEND.call(SignInContract.REGISTER, new SignInContract.Credentials(email, PASSWORD, client));
    }

    public static SignedIn login(String email, String password, Client client) {
        return BACKEND.call(SignInContract.LOGIN, new SignInContract.Credentials(email, password, client));
    }

    public static SignedIn refresh(String refreshToken) {
        return BACKEND.call(SignInContract.REFRESH, new SignInContract.Refresh(refreshToken, newClient()));
    }

    public static Caller.Account verify(String token) {
        return BACKEND.call(IdentityContract.VERIFY, new IdentityContract.Token(token))
                .caller();
    }
}
