package dev.plinth.store.mongo.connection;

import static java.util.Objects.requireNonNull;

import dev.plinth.store.StoreErrors;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** Collects all that the driver publishes. The future completes on the driver's thread, with the driver's own error. */
final class CollectingSubscriber<T> implements Subscriber<T> {
    private final List<T> items = new ArrayList<>();
    private final Promise<List<T>> all = Promise.promise();

    private final @Nullable Predicate<T> sink;
    private @Nullable Subscription subscription;

    private CollectingSubscriber(@Nullable Predicate<T> sink) {
        this.sink = sink;
    }

    static <T> Future<List<T>> to(Supplier<Publisher<T>> command) {
        return to(command, null);
    }

    /** @param sink takes the items, which the answer then does not hold, and gives false when it wants no more */
    static <T> Future<List<T>> to(Supplier<Publisher<T>> command, @Nullable Predicate<T> sink) {
        CollectingSubscriber<T> answer = new CollectingSubscriber<>(sink);
        try {
            command.get().subscribe(answer);
        } catch (IllegalStateException closed) {
            answer.onError(StoreErrors.unavailable());
        } catch (RuntimeException refused) {
            answer.onError(refused);
        }
        return answer.all.future();
    }

    @Override
    public void onSubscribe(Subscription given) {
        subscription = given;
        given.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(T item) {
        if (sink == null) {
            items.add(item);
        } else if (!all.future().isComplete() && !sink.test(item)) {
            requireNonNull(subscription).cancel();
            onComplete();
        }
    }

    @Override
    public void onError(Throwable failure) {
        all.tryFail(failure);
    }

    @Override
    public void onComplete() {
        all.tryComplete(items);
    }
}
