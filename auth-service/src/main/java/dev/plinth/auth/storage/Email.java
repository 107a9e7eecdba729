package dev.plinth.auth.storage;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.SystemTables;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * An address as accounts hold it: trimmed and in lower case. It has none of the punctuation by which a mail header
 * could read it as some other address.
 */
public record Email(String value) {
    private static final int LONGEST = 254;
    private static final String PLAIN = "[^@<>()\\[\\],;:\"\\\\\\p{Z}\\p{Cc}\\p{Cf}\\p{Cs}]";
    private static final Pattern FORM = Pattern.compile(PLAIN + "{1,64}@(?!\\.)" + PLAIN + "+");

    public static Optional<Email> parse(String text) {
        String value = text.strip().toLowerCase(Locale.ROOT);
        return value.length() <= LONGEST && FORM.matcher(value).matches()
                ? Optional.of(new Email(value))
                : Optional.empty();
    }

    public static Email require(String text) {
        return parse(text)
                .orElseThrow(() -> ErrorCode.INVALID_VALUE
                        .because("\"email\" must be an email address, such as name@example.com.")
                        .with("field", SystemTables.EMAIL));
    }
}
