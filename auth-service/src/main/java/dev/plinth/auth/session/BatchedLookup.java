package dev.plinth.auth.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Looks rows up by key and remembers the answer, absence included, for a moment. Keys that are asked for while a query
 * is under way share the next one, so ten thousand cost a few queries. Belongs to one event loop.
 */
final class BatchedLookup<T> {
    private static final int KEYS_PER_QUERY = 250;
    private static final int MOST_KEYS = 100_000;

    private final Function<List<String>, Future<List<T>>> query;
    private final Function<T, String> keyOf;
    private final Cache<String, Future<Optional<T>>> answers;
    private final Map<String, Promise<Optional<T>>> waiting = new LinkedHashMap<>();
    private boolean querying;

    BatchedLookup(Duration remembered, Function<List<String>, Future<List<T>>> query, Function<T, String> keyOf) {
        this.query = query;
        this.keyOf = keyOf;
        this.answers = Caffeine.newBuilder()
                .maximumSize(MOST_KEYS)
                .expireAfterWrite(remembered)
                .build();
    }

    Future<Optional<T>> find(String key) {
        Future<Optional<T>> answer = answers.getIfPresent(key);
        if (answer != null && !answer.failed()) {
            return answer;
        }
        if (waiting.size() >= MOST_KEYS) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many tokens are being checked. Try again shortly."));
        }
        answer = waiting.computeIfAbsent(key, _ -> Promise.promise()).future();
        answers.put(key, answer);
        queryNext();
        return answer;
    }

    void forgetAll() {
        answers.invalidateAll();
    }

    /** An answer still on its way may have been read before the change, so it is forgotten too. */
    void forget(Predicate<T> changed) {
        answers.asMap()
                .values()
                .removeIf(answer ->
                        !answer.succeeded() || answer.result().filter(changed).isPresent());
    }

    private void queryNext() {
        if (querying || waiting.isEmpty()) {
            return;
        }
        querying = true;
        List<String> keys = waiting.keySet().stream().limit(KEYS_PER_QUERY).toList();
        Map<String, Promise<Optional<T>>> batch = new HashMap<>();
        keys.forEach(key -> batch.put(key, waiting.remove(key)));
        query.apply(keys)
                .map(rows -> rows.stream().collect(Collectors.toMap(keyOf, Function.identity())))
                .onSuccess(
                        found -> batch.forEach((key, promise) -> promise.complete(Optional.ofNullable(found.get(key)))))
                .onFailure(failure -> batch.values().forEach(promise -> promise.fail(failure)))
                .onComplete(_ -> {
                    querying = false;
                    queryNext();
                });
    }
}
