package dev.plinth.core.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.value.Digests;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Proof of holding the master's secret: a moment, and its HMAC. It is good for some minutes around that moment. */
public final class ReplicaTokens {
    public static final String HEADER = "x-replica-token";

    private static final Duration LEEWAY = Duration.ofMinutes(5);
    private static final int STRONG_BYTES = 32;
    private static final Pattern FORM = Pattern.compile("1\\.(\\d{1,12})\\.\\p{XDigit}{64}");

    private ReplicaTokens() {}

    public static String issue(String secret, Instant moment) {
        String head = "1." + moment.getEpochSecond();
        return head + "." + HexFormat.of().formatHex(Digests.hmac(secret.getBytes(UTF_8), "plinth replica " + head));
    }

    /** A master whose secret could be guessed takes no replica. */
    public static void require(List<String> secrets, String token, Instant now) {
        Matcher parts = FORM.matcher(token);
        if (parts.matches()) {
            Instant moment = Instant.ofEpochSecond(Long.parseLong(parts.group(1)));
            if (Duration.between(moment, now).abs().compareTo(LEEWAY) <= 0
                    && secrets.stream()
                            .filter(ReplicaTokens::isStrong)
                            .anyMatch(secret -> MessageDigest.isEqual(
                                    issue(secret, moment).getBytes(UTF_8), token.getBytes(UTF_8)))) {
                return;
            }
        }
        throw ErrorCode.FORBIDDEN.because(
                "This route is for replicas, which need the master's JWT_SECRET and a clock within 5 minutes of its own.");
    }

    static boolean isStrong(String secret) {
        return secret.getBytes(UTF_8).length >= STRONG_BYTES;
    }
}
