package dev.plinth.functions.outbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class RetryAfterTest {
    private static final Instant SENT = Instant.parse("2026-03-01T10:00:00Z");

    /** The three forms of a date in RFC 9110, section 5.6.7. */
    private static final String[] FORMS = {
        "EEE, dd MMM yyyy HH:mm:ss 'GMT'", "EEEE, dd-MMM-yy HH:mm:ss 'GMT'", "EEE MMM ppd HH:mm:ss yyyy"
    };

    @Property(seed = "1", tries = 200)
    void secondsAndEveryFormOfADateMeanTheSame(@ForAll @IntRange(max = 100_000_000) int seconds) {
        assertThat(read(Integer.toString(seconds))).hasSeconds(seconds);
        for (String form : FORMS) {
            assertThat(read(write(form, SENT.plusSeconds(seconds)))).hasSeconds(seconds);
            assertThat(read(write(form, SENT.minusSeconds(seconds)))).isZero();
        }
    }

    @Property(seed = "1", tries = 200)
    void nothingGivesANegativeOrEndlessWait(@ForAll String text, @ForAll long number) {
        assertThat(read(text)).isBetween(Duration.ZERO, Duration.ofSeconds(Integer.MAX_VALUE));
        assertThat(read(number + "000000000000")).isBetween(Duration.ZERO, Duration.ofSeconds(Integer.MAX_VALUE));
    }

    private static Duration read(String header) {
        Map<String, String> headers = Map.of("retry-after", header, "date", write(FORMS[0], SENT));
        return new OutboundResponse(URI.create("http://127.0.0.1"), 429, headers, new byte[0], false).retryAfter(SENT);
    }

    private static String write(String form, Instant time) {
        return DateTimeFormatter.ofPattern(form, Locale.US).format(time.atOffset(ZoneOffset.UTC));
    }
}
