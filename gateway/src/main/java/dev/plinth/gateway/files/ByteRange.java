package dev.plinth.gateway.files;

import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The part of a download that a {@code Range} header asks for. */
record ByteRange(long from, long length) {
    private static final Pattern ONE_RANGE = Pattern.compile("(?i)bytes=\\s*(\\d*)-(\\d*)\\s*");

    /**
     * Empty for a header that RFC 9110 lets a server ignore: a malformed one, or one of several ranges. A range that
     * lies beyond the end has no length.
     */
    static Optional<ByteRange> parse(String header, long size) {
        Matcher bounds = ONE_RANGE.matcher(header);
        if (!bounds.matches() || (bounds.group(1).isEmpty() && bounds.group(2).isEmpty())) {
            return Optional.empty();
        }
        if (bounds.group(1).isEmpty()) {
            long length = Math.min(number(bounds.group(2)), size);
            return Optional.of(new ByteRange(size - length, length));
        }
        long from = number(bounds.group(1));
        long last = bounds.group(2).isEmpty() ? Long.MAX_VALUE : number(bounds.group(2));
        return last < from
                ? Optional.empty()
                : Optional.of(new ByteRange(from, from >= size ? 0 : Math.min(last, size - 1) - from + 1));
    }

    String contentRange(long size) {
        return "bytes " + from + "-" + (from + length - 1) + "/" + size;
    }

    private static long number(String digits) {
        return new BigInteger(digits).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
    }
}
