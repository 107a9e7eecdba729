package dev.plinth.functions.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobSettingsTest {
    private final JobSettings defaults = JobSettings.from(new Settings(Map.of()));

    @ParameterizedTest
    @CsvSource({
        "1, 0, 2",
        "2, 0, 4",
        "11, 0, 2048",
        "12, 0, 3600",
        "1000, 0, 3600",
        "1, 90, 90",
        "7, 90, 128",
        "1, 86400, 3600"
    })
    void aDeliverysWaitDoublesAndHeedsRetryAfterUpToAnHour(int failures, int askedSeconds, int seconds) {
        assertThat(defaults.deliveryDelay(failures, Duration.ofSeconds(askedSeconds)))
                .hasSeconds(seconds);
    }

    @Test
    void aFirstWaitOfMoreThanAnHourStaysAsItIs() {
        assertThat(JobSettings.backoff(Duration.ofDays(2)).delay(5)).hasDays(2);
    }

    @Test
    void aFailureIsKeptLongerThanASuccess() {
        assertThat(defaults.ended(JobStatus.SUCCESS, null, Instant.EPOCH)
                        .path("expiresAt")
                        .asText())
                .isEqualTo("1970-01-04T00:00:00Z");
        assertThat(defaults.ended(JobStatus.FAILED, "No.", Instant.EPOCH)
                        .path("expiresAt")
                        .asText())
                .isEqualTo("1970-01-31T00:00:00Z");
    }
}
