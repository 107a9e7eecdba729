package dev.plinth.functions.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import java.net.URLEncoder;
import java.util.BitSet;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Replaces secrets in a text with {@code ***}: as they are, escaped for JSON, and encoded for a URL. It guards against
 * accidents. A script that wants to reveal a secret can always change it beyond recognition.
 */
public final class SecretMask {
    private static final String MASK = "***";

    /** A shorter value, such as {@code 1} or {@code on}, occurs by chance in most texts. */
    private static final int SHORTEST = 4;

    /** So much of the beginning of a secret is masked even without the rest, which {@code console} may have cut off. */
    private static final int TELLING_START = 48;

    /** A line of a longer secret, such as a private key, is masked by itself if it has this many characters. */
    private static final int SHORTEST_LINE = 16;

    /**
     * The punctuation that is left as it is by {@code encodeURIComponent}, by {@code encodeURI}, and by a {@code URL} in
     * its query, its path and its password.
     */
    private static final List<String> KEPT_IN_URLS = List.of(
            "-_.!~*'()",
            "-_.!~*'();/?:@&=+$,#",
            "-_.!~*();/?:@&=+$,%[\\]^`{|}",
            "-_.!~*'();/:@&=+$,%[]|",
            "-_.!~*'()&+$,%");

    private final List<String> forms;

    SecretMask(Collection<String> secrets) {
        this.forms = secrets.stream()
                .flatMap(secret -> Stream.concat(
                        Stream.of(secret, secret.strip())
                                .filter(whole -> whole.length() >= SHORTEST)
                                .flatMap(SecretMask::forms),
                        secret.lines().map(String::strip).filter(line -> line.length() >= SHORTEST_LINE)))
                .distinct()
                .toList();
    }

    /** Also masks the beginning of a secret before an ellipsis, as a refusal quotes a long value. */
    public String apply(String text) {
        BitSet hidden = new BitSet();
        forms.forEach(form -> mark(form, text, hidden));
        if (hidden.isEmpty()) {
            return text;
        }
        StringBuilder masked = new StringBuilder();
        int shownFrom = 0;
        for (int start = hidden.nextSetBit(0); start >= 0; start = hidden.nextSetBit(shownFrom)) {
            masked.append(text, shownFrom, start).append(MASK);
            shownFrom = hidden.nextClearBit(start);
        }
        return masked.append(text, shownFrom, text.length()).toString();
    }

    /** Every occurrence is marked before any is replaced, so secrets that overlap leave nothing of each other. */
    private static void mark(String form, String text, BitSet hidden) {
        String head = form.substring(0, SHORTEST);
        for (int start = text.indexOf(head); start >= 0; start = text.indexOf(head, start + 1)) {
            int end = start + SHORTEST;
            while (end < text.length() && end - start < form.length() && text.charAt(end) == form.charAt(end - start)) {
                end++;
            }
            if (end - start >= Math.min(form.length(), TELLING_START) || text.startsWith("…", end)) {
                hidden.set(start, end);
            }
        }
    }

    private static Stream<String> forms(String secret) {
        String json = jsonEscaped(secret);
        return Stream.concat(
                Stream.of(secret, json, jsonEscaped(json), URLEncoder.encode(secret, UTF_8)),
                KEPT_IN_URLS.stream().map(kept -> percentEncoded(secret, kept)));
    }

    private static String jsonEscaped(String text) {
        String quoted = TextNode.valueOf(text).toString();
        return quoted.substring(1, quoted.length() - 1);
    }

    private static String percentEncoded(String text, String kept) {
        StringBuilder encoded = new StringBuilder();
        for (byte unit : text.getBytes(UTF_8)) {
            if (unit > 0 && (Character.isLetterOrDigit(unit) || kept.indexOf(unit) >= 0)) {
                encoded.append((char) unit);
            } else {
                encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits(unit));
            }
        }
        return encoded.toString();
    }
}
