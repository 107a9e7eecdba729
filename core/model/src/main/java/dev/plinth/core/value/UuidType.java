package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.UUID;
import java.util.regex.Pattern;

final class UuidType implements ValueType {
    /** {@link UUID#fromString} alone would take short groups too. */
    private static final Pattern CANONICAL = Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    @Override
    public Object parse(JsonNode input) {
        if (!input.isTextual() || !CANONICAL.matcher(input.textValue()).matches()) {
            throw new Rejected("a UUID");
        }
        return UUID.fromString(input.textValue());
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeString(value.toString());
    }

    /** As unsigned bytes, which {@link UUID#compareTo} is not. */
    @Override
    public int compare(Object left, Object right) {
        return left.toString().compareTo(right.toString());
    }
}
