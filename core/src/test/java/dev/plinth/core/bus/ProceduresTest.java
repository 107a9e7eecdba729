package dev.plinth.core.bus;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Vertx;
import org.junit.jupiter.api.Test;

class ProceduresTest {
    @Test
    void aPlaceIsFreeOnceItsOutcomeIsKnown() {
        Vertx vertx = Vertx.vertx();
        try {
            Procedures procedures = new Procedures(vertx, "turns", 1);
            for (int turn = 0; turn < 2_000; turn++) {
                assertThat(procedures.run(() -> "done").await()).isEqualTo("done");
            }
        } finally {
            vertx.close().await();
        }
    }
}
