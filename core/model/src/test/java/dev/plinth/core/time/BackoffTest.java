package dev.plinth.core.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BackoffTest {
    @Test
    void theDelayGrowsByItsFactorUpToTheLongest() {
        assertThat(seconds(Backoff.doubling(Duration.ofSeconds(2), Duration.ofSeconds(20))))
                .containsExactly(2L, 4L, 8L, 16L, 20L, 20L);
        assertThat(seconds(Backoff.exponential(Duration.ofSeconds(1), 4, Duration.ofSeconds(64))))
                .containsExactly(1L, 4L, 16L, 64L, 64L, 64L);
        assertThat(seconds(Backoff.fixed(Duration.ofSeconds(5)))).containsOnly(5L);
    }

    @Property(seed = "1", tries = 200)
    void anyNumberOfFailuresGivesADelayInRangeThatNeverShrinks(
            @ForAll @IntRange(max = 100_000) int firstMillis,
            @ForAll @IntRange(min = 1, max = 10) int factor,
            @ForAll @IntRange(min = 1, max = Integer.MAX_VALUE - 1) int failures) {
        Backoff backoff = Backoff.exponential(Duration.ofMillis(firstMillis), factor, Duration.ofDays(3_660));

        assertThat(backoff.delay(failures)).isBetween(backoff.first(), backoff.delay(failures + 1));
        assertThat(backoff.delay(failures + 1)).isLessThanOrEqualTo(backoff.longest());
    }

    @Test
    void jitterTakesOffAtMostItsShare() {
        Backoff backoff = Backoff.fixed(Duration.ofMillis(800)).withJitter(0.75);

        List<Duration> delays =
                Stream.generate(() -> backoff.delay(1)).limit(1_000).toList();

        assertThat(delays)
                .allSatisfy(delay -> assertThat(delay).isBetween(Duration.ofMillis(200), Duration.ofMillis(800)));
        assertThat(Set.copyOf(delays)).hasSizeGreaterThan(100);
    }

    @Test
    void attemptsGoOnUntilTheConditionHolds() {
        AtomicInteger tries = new AtomicInteger();

        assertThat(Backoff.fixed(Duration.ofMillis(1))
                        .within(Duration.ofMinutes(1))
                        .until(() -> tries.incrementAndGet() == 3))
                .isTrue();
        assertThat(tries).hasValue(3);
    }

    @Test
    void attemptsEndWhenTheTimeIsUp() {
        Backoff.Attempts attempts = Backoff.fixed(Duration.ofMillis(1)).within(Duration.ofMillis(20));

        assertThat(attempts.until(() -> false)).isFalse();
        assertThat(attempts.timeLeft()).isZero();
        assertThat(attempts.awaitNext()).isFalse();
    }

    @Test
    void aLongestDelayBelowTheFirstIsRefused() {
        assertThatThrownBy(() -> Backoff.doubling(Duration.ofSeconds(2), Duration.ofSeconds(1)))
                .isInstanceOf(IllegalArgumentException.class);
    }

    private static List<Long> seconds(Backoff backoff) {
        return IntStream.rangeClosed(1, 6)
                .mapToObj(failures -> backoff.delay(failures).toSeconds())
                .toList();
    }
}
