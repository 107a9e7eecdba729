package dev.plinth.core.capacity;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FairQueueTest {
    @Test
    void clientsThatWaitTakeTurns() {
        FairQueue queue = new FairQueue(1, 0);
        Queue<FairQueue.Place> held = new ArrayDeque<>();
        List<String> served = new ArrayList<>();
        for (String client : List.of("greedy", "greedy", "greedy", "greedy", "a", "a", "b")) {
            var _ = queue.enter(client).thenAccept(place -> {
                served.add(client);
                held.add(place);
            });
        }

        while (!held.isEmpty()) {
            assertThat(held).hasSize(1);
            held.remove().close();
        }

        assertThat(served).containsExactly("greedy", "greedy", "a", "b", "greedy", "a", "greedy");
    }

    @Test
    void theReserveIsForOthersWhileOneClientKeepsEveryPlace() {
        FairQueue queue = new FairQueue(2, 1);
        FairQueue.Place first = queue.enter("greedy").join();
        assertThat(queue.enter("greedy")).isDone();
        CompletableFuture<FairQueue.Place> third = queue.enter("greedy");

        queue.await("other", Duration.ofMinutes(1)).close();
        assertThat(third).isNotDone();

        first.close();
        assertThat(third).isDone();
    }

    @Test
    void oneThatGivesUpTakesNoPlace() {
        FairQueue queue = new FairQueue(1, 0);
        FairQueue.Place only = queue.enter("a").join();
        assertThat(queue.await("b", Duration.ofMillis(1))).isNull();

        only.close();

        assertThat(queue.enter("c")).isDone();
    }
}
