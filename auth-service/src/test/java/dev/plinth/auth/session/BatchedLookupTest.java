package dev.plinth.auth.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchedLookupTest {
    private final Deque<Runnable> database = new ArrayDeque<>();
    private final List<List<String>> queries = new ArrayList<>();
    private final Set<String> rows = new HashSet<>();
    private final BatchedLookup<String> lookup = new BatchedLookup<>(Duration.ofHours(1), this::query, row -> row);

    @Test
    void tenThousandKeysCostAFewQueriesAndThenNone() {
        List<String> keys =
                IntStream.range(0, 10_000).mapToObj(Integer::toString).toList();
        rows.addAll(keys.subList(0, 5_000));
        keys.forEach(lookup::find);
        answerAll();
        assertThat(keys.stream().flatMap(key -> lookup.find(key).result().stream()))
                .hasSize(5_000);
        assertThat(queries).hasSize(41);
    }

    @Test
    void anAnswerThatWasOnItsWayDuringAChangeIsNotRemembered() {
        rows.add("session");
        lookup.find("session");
        rows.clear();
        lookup.forget("session"::equals);
        Future<Optional<String>> afterwards = lookup.find("session");
        answerAll();
        assertThat(afterwards.result()).isEmpty();
    }

    private Future<List<String>> query(List<String> keys) {
        queries.add(keys);
        List<String> found = keys.stream().filter(rows::contains).toList();
        Promise<List<String>> answer = Promise.promise();
        database.add(() -> answer.complete(found));
        return answer.future();
    }

    private void answerAll() {
        while (!database.isEmpty()) {
            database.remove().run();
        }
    }
}
