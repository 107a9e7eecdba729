package dev.plinth.core.schema;

import static dev.plinth.core.json.Json.putIfGiven;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.json.Json;
import dev.plinth.core.text.MarkRuns;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;

/** Free text: {@code text}, {@code code}, and {@code varchar}, which always has a length. */
class TextType implements TypeHandler {
    private static final Pattern EMAIL =
            Pattern.compile("[^@\\s\\p{Cntrl}]{1,64}@[^@\\s\\p{Cntrl}.][^@\\s\\p{Cntrl}]{0,253}");
    private static final Cache<String, Pattern> PATTERNS =
            Caffeine.newBuilder().maximumSize(1_000).build();

    static final TextType TEXT = new TextType(false, true);
    static final TextType CODE = new TextType(false, false);
    static final TextType VARCHAR = new TextType(true, true);

    private final boolean sized;
    private final boolean canBeGenerated;

    TextType(boolean sized, boolean canBeGenerated) {
        this.sized = sized;
        this.canBeGenerated = canBeGenerated;
    }

    @Override
    public ValueKind kind() {
        return ValueKind.TEXT;
    }

    @Override
    public Set<String> optionKeys() {
        return Set.of("length", "min", "max", "pattern", "format");
    }

    @Override
    public boolean canBeGenerated() {
        return canBeGenerated;
    }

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

    @Override
    public OptionalInt storedLength(Column column) {
        return sized ? OptionalInt.of(longestText(column)) : OptionalInt.empty();
    }

    @Override
    public int longestText(Column column) {
        return requireNonNullElse(column.options().length(), sized ? ColumnOptions.DEFAULT_LENGTH : Integer.MAX_VALUE);
    }

    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind().isOrdered() && longestText(to) >= from.handler().longestText(from);
    }

    @Override
    public String fieldType(Column column) {
        return requireNonNullElse(column.options().format(), "text");
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        ColumnOptions options = column.options();
        ObjectNode schema = Json.object().put("type", "string");
        putIfGiven(schema, "maxLength", options.length());
        putIfGiven(schema, "pattern", options.pattern());
        putIfGiven(schema, "format", "url".equals(options.format()) ? "uri" : options.format());
        putIfGiven(schema, "minLength", options.min());
        putIfGiven(schema, "maxLength", options.max());
        return schema;
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.standard("String");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("string");
    }

    private void checkLength(int length, Column column) {
        ColumnOptions options = column.options();

        long longest = Math.min(
                longestText(column),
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
