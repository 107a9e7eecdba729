package dev.plinth.core.answer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class AnswerMemoryTest {
    @Property(seed = "17", tries = 100)
    void anAnswerOfExactlyTheLimitIsGivenAndOneByteMoreIsNot(@ForAll List<@IntRange(max = 20_000) Integer> lengths) {
        Json.Content content =
                out -> out.writeTree(Json.tree(lengths.stream().map("é"::repeat).toList()));
        byte[] expected = Json.render(content);

        try (AnswerMemory enough = new AnswerMemory(expected.length);
                AnswerMemory tooLittle = new AnswerMemory(expected.length - 1)) {
            assertThat(enough.render(content)).isEqualTo(expected);
            assertThatThrownBy(() -> tooLittle.render(content)).hasMessageContaining("MAX_RESPONSE_SIZE");
        }
        assertThat(HeapBudget.used()).isZero();
    }

    @Test
    void nothingIsChargedAfterTheEnd() {
        AnswerMemory memory = AnswerMemory.forPart();
        memory.close();

        assertThatThrownBy(() -> memory.charge(1 << 20)).hasMessageContaining("Try again");
        assertThat(HeapBudget.used()).isZero();
    }

    @Test
    void theLimitDoesNotBindPlinthsOwnServices() {
        Limits limits = Limits.from(new Settings(Map.of("MAX_RESPONSE_SIZE", "1KB")));
        Json.Content content = out -> out.writeString("x".repeat(2_000));

        try (AnswerMemory service =
                        AnswerMemory.forCaller(new Access(null, new Caller.Service(), limits, Instant.EPOCH));
                AnswerMemory client =
                        AnswerMemory.forCaller(new Access(null, new Caller.Anonymous(), limits, Instant.EPOCH))) {
            assertThat(service.render(content)).hasSize(2_002);
            assertThatThrownBy(() -> client.render(content)).hasMessageContaining("1024 bytes");
        }
    }

    @Test
    void onlyASmallAnswerIsRenderedOnTheEventLoop(Vertx vertx) {
        assertThat(endsOnEventLoop(vertx, 1_000)).isTrue();
        assertThat(endsOnEventLoop(vertx, 3 << 20)).isFalse();
    }

    private static boolean endsOnEventLoop(Vertx vertx, int length) {
        Promise<Boolean> outcome = Promise.promise();
        vertx.runOnContext(_ -> AnswerMemory.forPart()
                .during(memory -> memory.rendering(() -> {
                    assertThat(memory.render(out -> out.writeString("x".repeat(length))))
                            .hasSize(length + 2);
                    return Context.isOnEventLoopThread();
                }))
                .onComplete(outcome));
        return outcome.future().await();
    }
}
