package dev.plinth.functions.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30 12 * * 3      | Asia/Kolkata        | 2026-01-01T00:00:00Z | 2026-01-07T07:00:00Z 2026-01-14T07:00:00Z
            */20 * * * * *   | UTC                 | 2026-01-01T00:00:39.900Z | 2026-01-01T00:00:40Z 2026-01-01T00:01:00Z
            0 0 13 * FRI     | UTC                 | 2026-01-03T00:00:00Z | 2026-01-09T00:00:00Z 2026-01-13T00:00:00Z
            0 0 * * 7        | UTC                 | 2026-01-01T00:00:00Z | 2026-01-04T00:00:00Z 2026-01-11T00:00:00Z
            0 0 * * 5-7      | UTC                 | 2026-01-02T12:00:00Z | 2026-01-03T00:00:00Z 2026-01-04T00:00:00Z 2026-01-09T00:00:00Z
            0 0 * * 0-1      | UTC                 | 2026-01-01T00:00:00Z | 2026-01-04T00:00:00Z 2026-01-05T00:00:00Z 2026-01-11T00:00:00Z
            0 0 L * ?        | UTC                 | 2026-02-01T00:00:00Z | 2026-02-28T00:00:00Z 2026-03-31T00:00:00Z
            0 0 29 2 *       | UTC                 | 2026-01-01T00:00:00Z | 2028-02-29T00:00:00Z 2032-02-29T00:00:00Z
            @weekly          | +02:00              | 2026-01-01T00:00:00Z | 2026-01-03T22:00:00Z
            30 2 * * *       | Europe/Paris        | 2026-03-28T12:00:00Z | 2026-03-29T01:00:00Z 2026-03-30T00:30:00Z
            30 2 * * *       | Europe/Paris        | 2026-10-24T12:00:00Z | 2026-10-25T00:30:00Z 2026-10-26T01:30:00Z
            0 3 * * *        | Europe/Paris        | 2026-03-28T12:00:00Z | 2026-03-29T01:00:00Z 2026-03-30T01:00:00Z
            30 * * * *       | Europe/Paris        | 2026-03-29T00:00:00Z | 2026-03-29T00:30:00Z 2026-03-29T01:30:00Z
            30 * * * *       | Europe/Paris        | 2026-10-25T00:00:00Z | 2026-10-25T00:30:00Z 2026-10-25T01:30:00Z 2026-10-25T02:30:00Z
            15 2 * * *       | Australia/Lord_Howe | 2026-10-03T00:00:00Z | 2026-10-03T15:30:00Z 2026-10-04T15:15:00Z
            """)
    void ticksFallAsTheZoneAndTheDaylightSavingRuleSay(String expression, String zone, Instant after, String ticks) {
        Schedule schedule = new Schedule(expression, zone);
        List<Instant> expected = Stream.of(ticks.split(" ")).map(Instant::parse).toList();

        assertThat(Stream.iterate(after, schedule::next).skip(1).limit(expected.size()))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "* * * *",
                "* * * * * * *",
                "60 * * * *",
                "*/0 * * * *",
                "0 0 31 2 *",
                "a b c d e",
                "0 0 * * 8",
                "1- * * * *",
                "@reboot"
            })
    void whatCannotTickIsRefused(String expression) {
        assertThatThrownBy(() -> new Schedule(expression, "UTC"))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining("schedule");
    }

    @Property(seed = "8", tries = 300)
    void anyExpressionTicksLaterOrIsRefused(@ForAll("expressions") String expression) {
        Instant now = Instant.parse("2026-10-25T00:59:59Z");
        try {
            assertThat(new Schedule(expression, "Europe/Paris").next(now)).isAfter(now);
        } catch (PlinthException refusal) {
            assertThat(refusal.code()).isEqualTo(ErrorCode.INVALID_VALUE);
        }
    }

    @Provide
    Arbitrary<String> expressions() {
        return Arbitraries.oneOf(
                        Arbitraries.of("*", "*", "1", "2-5", "*/3", "1,7", "5/2", "5-2", "L", "L-3", "1W", "MON"),
                        Arbitraries.just("*"),
                        Arbitraries.strings()
                                .withChars("*/,-19L#")
                                .ofMinLength(1)
                                .ofMaxLength(3))
                .list()
                .ofSize(5)
                .map(fields -> String.join(" ", fields));
    }
}
