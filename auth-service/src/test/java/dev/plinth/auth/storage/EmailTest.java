package dev.plinth.auth.storage;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmailTest {
    @Test
    void isTrimmedAndInLowerCase() {
        assertThat(Email.parse("  Ann.O'Neil+Tag@Example.COM\n")).contains(new Email("ann.o'neil+tag@example.com"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ann",
                "@example.com",
                "ann@",
                "ann@.example.com",
                "ann@example.com, bob@example.com",
                "Ann <ann@example.com>",
                "\"ann\"@example.com",
                "ann@example.com\r\nBcc: bob",
                "an\u200Bn@example.com"
            })
    void whatAMailHeaderCouldMisreadIsRefused(String text) {
        assertThat(Email.parse(text)).isEmpty();
    }

    @Test
    void hasTheLengthsThatSmtpAllows() {
        assertThat(Email.parse("a".repeat(64) + "@" + "b".repeat(189))).isPresent();
        assertThat(Email.parse("a".repeat(65) + "@b")).isEmpty();
        assertThat(Email.parse("a".repeat(64) + "@" + "b".repeat(190))).isEmpty();
    }
}
