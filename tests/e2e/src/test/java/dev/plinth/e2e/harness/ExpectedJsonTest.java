package dev.plinth.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ExpectedJsonTest {
    @Test
    void aLeakedFieldFailsAWholeMatchAtAnyDepthEvenIfItIsNull() {
        String expected = "{'items': [{'id': 1}]}";
        String leaking = "{'items': [{'id': 1, 'password': null}]}";

        assertThat(difference(ExpectedJson.WHOLE, expected, leaking)).contains("/items/0/password should be absent");
        assertThat(difference(ExpectedJson.PARTIAL, expected, leaking)).isEmpty();
    }

    @Test
    void aPlaceholderMatchesOnlyAValueOfItsKind() {
        String expected = "{'at': '(time)', 'n': '(number)'}";

        assertThat(difference(ExpectedJson.WHOLE, expected, "{'at': '2030-01-01T00:00:00.000Z', 'n': 1.5}"))
                .isEmpty();
        assertThat(difference(ExpectedJson.WHOLE, expected, "{'at': 'today', 'n': 1}"))
                .isPresent();
        assertThat(difference(ExpectedJson.WHOLE, expected, "{'at': '2030-01-01T00:00:00Z'}"))
                .isPresent();
    }

    private static Optional<String> difference(ExpectedJson matching, String expected, String actual) {
        return matching.difference("", Json.read(expected.replace('\'', '"')), Json.read(actual.replace('\'', '"')));
    }
}
