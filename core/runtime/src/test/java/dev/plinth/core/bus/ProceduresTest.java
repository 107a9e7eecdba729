package dev.plinth.core.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class ProceduresTest {
    @Test
    void oneClientTakesAllThePlacesAndAnotherStillGetsOne(Vertx vertx) {
        Promise<String> release = Promise.promise();
        Procedures procedures = new Procedures(vertx, "turns", 4);
        List<Future<String>> greedy = Stream.generate(
                        () -> procedures.run("greedy", () -> release.future().await()))
                .limit(5)
                .toList();

        assertThatThrownBy(greedy.getLast()::await).hasMessageContaining("Too many turns");
        assertThat(procedures.run("modest", () -> "done").await()).isEqualTo("done");
        release.complete("done");
        assertThat(greedy.subList(0, 4)).allMatch(turn -> turn.await().equals("done"));
    }

    @Test
    void aPlaceIsFreeOnceItsOutcomeIsKnown(Vertx vertx) {
        Procedures procedures = new Procedures(vertx, "turns", 1);
        for (int turn = 0; turn < 2_000; turn++) {
            assertThat(procedures.run(() -> "done").await()).isEqualTo("done");
        }
    }
}
