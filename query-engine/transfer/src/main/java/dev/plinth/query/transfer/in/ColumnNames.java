package dev.plinth.query.transfer.in;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.text.MarkRuns;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Makes headers into plain identifiers that differ by more than case: {@code max. wv (m/s)} is {@code max_wv_m_s}. */
final class ColumnNames {
    /** Leaves room for a suffix within the 63 bytes that databases allow a name. */
    private static final int MOST_BYTES = 56;

    private final Set<String> taken = new HashSet<>();

    ColumnNames(List<String> reserved) {
        reserved.forEach(this::take);
    }

    /** @param index the header's position, which names a column whose header has no letter or digit */
    String claim(String header, int index) {
        String base = identifier(header, index);
        String name = base;
        for (int suffix = 2; !take(name); suffix++) {
            name = base + "_" + suffix;
        }
        return name;
    }

    private boolean take(String name) {
        return taken.add(name.toLowerCase(Locale.ROOT));
    }

    private static String identifier(String header, int index) {
        String name = MarkRuns.normalize(header.replace('µ', 'u'), Normalizer.Form.NFKC)
                .replaceAll("[^\\p{L}\\p{M}\\p{Nd}]+", "_")
                .replaceAll("^_|_$", "");
        if (name.isEmpty()) {
            return "column_" + (index + 1);
        }
        return shortened(Character.isLetter(name.codePointAt(0)) ? name : "column_" + name);
    }

    private static String shortened(String name) {
        StringBuilder kept = new StringBuilder();
        int bytes = 0;
        for (int codePoint : name.codePoints().limit(MOST_BYTES).toArray()) {
            bytes += Character.toString(codePoint).getBytes(UTF_8).length;
            if (bytes <= MOST_BYTES) {
                kept.appendCodePoint(codePoint);
            }
        }
        return kept.toString();
    }
}
