package dev.plinth.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import org.junit.jupiter.api.function.Executable;

/** Asserts on Plinth's own errors. */
public final class Refused {
    private Refused() {}

    /** Expects the work to fail with this code, and with a message that has all these parts. */
    public static PlinthException assertRefused(ErrorCode code, Executable work, String... messageParts) {
        PlinthException refusal = assertThrows(PlinthException.class, work);
        assertThat(refusal.code()).as(refusal.getMessage()).isEqualTo(code);
        for (String part : messageParts) {
            assertThat(refusal).hasMessageContaining(part);
        }
        return refusal;
    }
}
