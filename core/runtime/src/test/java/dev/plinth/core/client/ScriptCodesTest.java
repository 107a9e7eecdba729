package dev.plinth.core.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScriptCodesTest {
    private final List<Integer> lengthsSent = new ArrayList<>();

    @Test
    void longCodeIsSentOnceToEachReceiver() {
        ScriptCodes one = new ScriptCodes();
        String code = "a".repeat(100_000);

        for (ScriptCodes receiver : List.of(one, one, new ScriptCodes())) {
            assertThat(send(code, receiver)).isEqualTo(code);
        }
        assertThat(send(code + "b", one)).isEqualTo(code + "b");
        assertThat(send("return 1", one)).isEqualTo("return 1");

        assertThat(lengthsSent).containsExactly(72, 100_000, 72, 72, 100_000, 72, 100_001, 8);
    }

    @Test
    void aScriptsOwnRefusalIsNotSentAgain() {
        Future<String> outcome = ScriptCodes.send("a".repeat(100_000), sent -> {
            lengthsSent.add(sent.length());
            return Future.failedFuture(ErrorCode.NOT_FOUND.because("There is no such record."));
        });

        assertThat(outcome.cause()).hasMessage("There is no such record.");
        assertThat(lengthsSent).hasSize(1);
    }

    private String send(String code, ScriptCodes receiver) {
        return ScriptCodes.send(code, sent -> {
                    lengthsSent.add(sent.length());
                    return Future.succeededFuture().map(_ -> receiver.receive(sent));
                })
                .await();
    }
}
