package dev.plinth.gateway.files;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.gateway.http.Exchange;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the conditional headers of a download, in the order of RFC 9110, section 13.2.2. */
record CacheValidators(String etag, Instant modified) {
    private static final DateTimeFormatter HTTP_DATE = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    CacheValidators {
        modified = modified.truncatedTo(ChronoUnit.SECONDS);
    }

    static String httpDate(Instant time) {
        return HTTP_DATE.format(time);
    }

    void requirePreconditions(Exchange exchange) {
        String tags = exchange.header("if-match");
        boolean failed = tags != null
                ? !isListed(tags)
                : date(exchange.header("if-unmodified-since"))
                        .filter(modified::isAfter)
                        .isPresent();
        if (failed) {
            throw ErrorCode.PRECONDITION_FAILED.because("The file is not the one that the request's conditions name.");
        }
    }

    boolean isKnownTo(Exchange exchange) {
        String tags = exchange.header("if-none-match");
        return tags != null
                ? isListed(tags.replace("W/", ""))
                : date(exchange.header("if-modified-since"))
                        .filter(since -> !modified.isAfter(since))
                        .isPresent();
    }

    boolean allowsRange(Exchange exchange) {
        String condition = exchange.header("if-range");
        return condition == null
                || condition.equals(etag)
                || date(condition).filter(modified::equals).isPresent();
    }

    private boolean isListed(String tags) {
        return Stream.of(tags.split(",")).map(String::strip).anyMatch(tag -> tag.equals("*") || tag.equals(etag));
    }

    private static Optional<Instant> date(@Nullable String text) {
        try {
            return Optional.ofNullable(text)
                    .map(given -> ZonedDateTime.parse(given, DateTimeFormatter.RFC_1123_DATE_TIME)
                            .toInstant());
        } catch (DateTimeParseException ignoredByTheStandard) {
            return Optional.empty();
        }
    }
}
