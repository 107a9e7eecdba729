package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The form in which an index holds vectors. Its candidates are always measured again in full precision. */
public enum Quantization {
    F32,
    F16,
    BF16,
    I8,
    B1;

    @JsonValue
    public String apiName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
