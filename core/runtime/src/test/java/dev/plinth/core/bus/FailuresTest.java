package dev.plinth.core.bus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailuresTest {
    private static final Endpoint<Nothing, Nothing> ENDPOINT = Endpoint.of("test.call", Nothing.class, Nothing.class);

    @Test
    void anErrorCodeFromANewerNodeKeepsItsStatusMessageAndDetails() {
        ReplyException known =
                Failures.refusing(ErrorCode.UNIQUE_VIOLATION.because("Taken.").with("field", "a"));

        PlinthException refusal =
                explain(known.failureCode(), known.getMessage().replace("UNIQUE", "FUTURE"));

        assertThat(refusal.code()).isEqualTo(ErrorCode.CONFLICT);
        assertThat(refusal.details()).hasToString("{\"field\":\"a\"}");
        assertThat(refusal).hasMessage("Taken.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"No such city.", "", "null", "42", "{}", "[1]", "{\"code\": {}}"})
    void anotherProgramsPlainRefusalKeepsItsStatusAndText(String text) {
        PlinthException refusal = explain(404, text);

        assertThat(refusal.code()).isEqualTo(ErrorCode.SCRIPT_REFUSED);
        assertThat(refusal.status()).isEqualTo(404);
        assertThat(refusal).hasMessage(text);
    }

    private static PlinthException explain(int status, String message) {
        return Failures.explain(ENDPOINT, new ReplyException(ReplyFailure.RECIPIENT_FAILURE, status, message));
    }
}
