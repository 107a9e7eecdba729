package dev.plinth.auth.session;

import static dev.plinth.auth.TestAuth.BACKEND;
import static dev.plinth.auth.TestAuth.refresh;
import static dev.plinth.auth.TestAuth.verify;
import static dev.plinth.core.error.ErrorCode.INVALID_TOKEN;
import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.auth.TestAuth;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.testkit.ManualClock;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** With the default lifetimes: 15 minutes for an access token, 30 idle days for a session, and 10 seconds of grace. */
class SessionsTest {
    private final ManualClock clock = BACKEND.clock();
    private final String email = TestAuth.newEmail();
    private final SignedIn session = TestAuth.register(email, TestAuth.newClient());
    private final String accountId = session.user().path("id").asText();

    @Test
    void anAccessTokenLapsesAndARefreshGivesAnother() {
        clock.advance(Duration.ofMinutes(15).minusSeconds(1));
        assertThat(verify(session.accessToken()).id()).isEqualTo(accountId);

        clock.advance(Duration.ofSeconds(2));

        assertRefused(INVALID_TOKEN, () -> verify(session.accessToken()), "expired");
        assertThat(verify(refresh(session.refreshToken()).accessToken()).id()).isEqualTo(accountId);
    }

    @Test
    void aSlowTabSurvivesSeveralRefreshesWithinTheGracePeriod() {
        refresh(refresh(session.refreshToken()).refreshToken());
        clock.advance(Duration.ofSeconds(9));

        assertThat(verify(refresh(session.refreshToken()).accessToken()).id()).isEqualTo(accountId);
    }

    @Test
    void reuseAfterTheGracePeriodEndsThatSessionAlone() {
        SignedIn other = TestAuth.login(email, TestAuth.PASSWORD, TestAuth.newClient());
        SignedIn second = refresh(session.refreshToken());
        clock.advance(Duration.ofSeconds(11));
        SignedIn third = refresh(second.refreshToken());
        verify(third.accessToken());

        assertRefused(INVALID_TOKEN, () -> refresh(session.refreshToken()), "used before");

        assertRefused(INVALID_TOKEN, () -> refresh(third.refreshToken()));
        assertRefused(INVALID_TOKEN, () -> verify(third.accessToken()));
        assertThat(verify(other.accessToken()).id()).isEqualTo(accountId);
    }

    @Test
    void aSessionLastsWhileItIsRefreshedAndAnIdleOneLapses() {
        clock.advance(Duration.ofDays(29));
        SignedIn second = refresh(session.refreshToken());
        clock.advance(Duration.ofDays(29));
        SignedIn third = refresh(second.refreshToken());

        clock.advance(Duration.ofDays(30).plusSeconds(1));

        assertRefused(INVALID_TOKEN, () -> refresh(third.refreshToken()));
    }

    @Test
    void anApiTokenOutlivesItsSessionUntilItExpires() {
        Actor owner = new Actor(verify(session.accessToken()), TestAuth.newClient());
        String token = BACKEND.call(
                        AccountContract.CREATE_API_TOKEN, new AccountContract.NewApiToken(owner, "deploy", "60d"))
                .token();

        clock.advance(Duration.ofDays(60).minusSeconds(1));
        assertThat(verify(token).id()).isEqualTo(accountId);

        clock.advance(Duration.ofSeconds(2));
        assertRefused(INVALID_TOKEN, () -> verify(token), "expired");
    }
}
