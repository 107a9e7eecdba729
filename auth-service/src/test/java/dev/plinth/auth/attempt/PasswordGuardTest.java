package dev.plinth.auth.attempt;

import static dev.plinth.auth.TestAuth.BACKEND;
import static dev.plinth.auth.TestAuth.PASSWORD;
import static dev.plinth.auth.TestAuth.login;
import static dev.plinth.auth.TestAuth.newClient;
import static dev.plinth.core.error.ErrorCode.INVALID_CREDENTIALS;
import static dev.plinth.core.error.ErrorCode.RATE_LIMITED;
import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.auth.TestAuth;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.testkit.ManualClock;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An email is allowed five failures in an hour, and seven in a day. */
class PasswordGuardTest {
    private final ManualClock clock = BACKEND.clock();
    private final String email = TestAuth.newEmail();
    private final Client home = newClient();

    @BeforeEach
    void register() {
        TestAuth.register(email, home);
    }

    @Test
    void theEmailOpensAgainWhenItsOldestFailureIsAnHourOld() {
        fail(1);
        clock.advance(Duration.ofMinutes(40));
        fail(4);
        assertThat(waitAskedOf(newClient())).isCloseTo(Duration.ofMinutes(20), Duration.ofSeconds(1));

        clock.advance(Duration.ofMinutes(20).plusSeconds(1));

        assertThat(login(email, PASSWORD, newClient()).user().path("email").asText())
                .isEqualTo(email);
    }

    @Test
    void theDailyLimitOutlastsTheHourlyOne() {
        fail(5);
        clock.advance(Duration.ofHours(2));
        fail(2);

        assertThat(waitAskedOf(newClient())).isCloseTo(Duration.ofHours(22), Duration.ofSeconds(1));
    }

    @Test
    void aNetworkIsSparedStrangersFailuresFor90DaysAfterItsLastSignIn() {
        clock.advance(Duration.ofDays(89));
        fail(5);
        login(email, PASSWORD, home);

        clock.advance(Duration.ofDays(91));
        fail(5);

        assertThat(waitAskedOf(home)).isCloseTo(Duration.ofHours(1), Duration.ofSeconds(1));
    }

    private void fail(int times) {
        for (int attempt = 0; attempt < times; attempt++) {
            assertRefused(INVALID_CREDENTIALS, () -> login(email, "wrong", newClient()));
        }
    }

    /** Even the right password is refused meanwhile. */
    private Duration waitAskedOf(Client client) {
        return Duration.ofSeconds(assertRefused(RATE_LIMITED, () -> login(email, PASSWORD, client))
                .details()
                .path("retry_after")
                .asLong());
    }
}
