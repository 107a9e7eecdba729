package dev.plinth.core.value;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.regex.Pattern;

final class TextType implements ValueType {
    private static final Pattern EMAIL =
            Pattern.compile("[^@\\s\\p{Cntrl}]{1,64}@[^@\\s\\p{Cntrl}.][^@\\s\\p{Cntrl}]{0,253}");
    private static final Cache<String, Pattern> PATTERNS =
            Caffeine.newBuilder().maximumSize(1_000).build();

    @Override
    public Object parse(JsonNode input) {
        if (!input.isTextual()) {
            throw new Rejected("text");
        }
        return storable(input.textValue());
    }

    /** PostgreSQL cannot hold NUL, and UTF-8 cannot hold half a surrogate pair. */
    static String storable(String text) {
        for (int index = 0; index < text.length(); ) {
            int codePoint = text.codePointAt(index);
            if (codePoint == 0 || (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE)) {
                throw new Rejected("text with no NUL character or unpaired surrogate");
            }
            index += Character.charCount(codePoint);
        }
        if (!MarkRuns.areShort(text)) {
            throw new Rejected("text with at most " + MarkRuns.LONGEST + " combining marks in a row");
        }
        return text;
    }

    @Override
    public void check(Object value, Column column) {
        String text = (String) value;
        ColumnOptions options = column.options();
        if (options.choices() != null && !options.choices().contains(text)) {
            throw new Rejected("one of " + String.join(", ", options.choices()));
        }
        checkLength(text.codePointCount(0, text.length()), column);
        if (options.pattern() != null && !matches(options.pattern(), text)) {
            throw new Rejected("text that matches " + options.pattern());
        }
        if ("email".equals(options.format()) && !EMAIL.matcher(text).matches()) {
            throw new Rejected("an email address");
        }
        if ("url".equals(options.format()) && !isWebAddress(text)) {
            throw new Rejected("an http or https URL");
        }
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeString((String) value);
    }

    /** By code point, which differs from {@link String#compareTo} above U+FFFF. */
    @Override
    public int compare(Object left, Object right) {
        return Arrays.compare(
                ((String) left).codePoints().toArray(),
                ((String) right).codePoints().toArray());
    }

    private static void checkLength(int length, Column column) {
        ColumnOptions options = column.options();
        int unstated = column.type() == ColumnType.VARCHAR ? ColumnOptions.DEFAULT_LENGTH : Integer.MAX_VALUE;
        long longest = Math.min(
                requireNonNullElse(options.length(), unstated),
                options.max() == null ? Long.MAX_VALUE : options.max().longValue());
        if (length > longest) {
            throw new Rejected("at most " + longest + " characters long");
        }
        if (options.min() != null && length < options.min().longValue()) {
            throw new Rejected("at least " + options.min() + " characters long");
        }
    }

    private static boolean matches(String pattern, String text) {
        BoundedText bounded = new BoundedText(text, pattern);
        try {
            return PATTERNS.get(pattern, Pattern::compile).matcher(bounded).find();
        } catch (StackOverflowError tooLong) {
            // java.util.regex recurses once for each repetition of a group.
            throw bounded.tooLong();
        }
    }

    private static boolean isWebAddress(String text) {
        try {
            URI uri = new URI(text);
            return uri.getRawAuthority() != null
                    && ("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()));
        } catch (URISyntaxException malformed) {
            return false;
        }
    }
}
