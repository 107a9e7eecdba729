package dev.plinth.functions.outbound;

import io.netty.handler.codec.DateFormatter;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Another server's answer, of any status.
 *
 * @param url where it came from, after redirects
 * @param headers by their names in lower case; the values of a repeated one are joined by commas
 * @param truncated whether the body went on past the most that was asked for
 */
public record OutboundResponse(URI url, int status, Map<String, String> headers, byte[] body, boolean truncated) {
    /** The parser throws at anything longer. */
    private static final int LONGEST_DATE = 64;

    /** Reads at most that many bytes of the body. */
    static Future<OutboundResponse> read(OutboundRequest request, HttpClientResponse response, int mostBytes) {
        Buffer body = Buffer.buffer();
        Promise<Boolean> truncated = Promise.promise();
        response.exceptionHandler(truncated::tryFail)
                .endHandler(_ -> truncated.tryComplete(false))
                .handler(chunk -> {
                    int room = mostBytes - body.length();
                    body.appendBuffer(chunk, 0, Math.min(room, chunk.length()));
                    if (chunk.length() > room && truncated.tryComplete(true)) {
                        response.request().reset();
                    }
                });
        return truncated
                .future()
                .map(cut -> new OutboundResponse(
                        request.url(), response.statusCode(), joined(response.headers()), body.getBytes(), cut));
    }

    /** As {@link #headers} has them. */
    public static Map<String, String> joined(MultiMap headers) {
        Map<String, String> joined = new LinkedHashMap<>();
        headers.forEach((name, value) ->
                joined.merge(name.toLowerCase(Locale.ROOT), value, (first, next) -> first + ", " + next));
        return joined;
    }

    public boolean isSuccess() {
        return status / 100 == 2;
    }

    /**
     * How long {@code Retry-After} asks to wait; zero when it is absent, malformed or past. A date is set against the
     * answer's own {@code Date}, so that the two clocks need not agree.
     */
    public Duration retryAfter(Instant now) {
        String asked = headers.getOrDefault("retry-after", "").strip();
        if (asked.matches("\\d+")) {
            return Duration.ofSeconds(new BigInteger(asked)
                    .min(BigInteger.valueOf(Integer.MAX_VALUE))
                    .longValue());
        }
        Instant sent = date(headers.getOrDefault("date", "")).orElse(now);
        return date(asked)
                .map(time -> Duration.between(sent, time))
                .filter(Duration::isPositive)
                .orElse(Duration.ZERO);
    }

    private static Optional<Instant> date(String text) {
        return Optional.of(text)
                .filter(_ -> text.length() <= LONGEST_DATE)
                .map(DateFormatter::parseHttpDate)
                .map(Date::toInstant);
    }
}
