package dev.plinth.store.mongo.connection;

import dev.plinth.store.Refusals;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** Collects all that the driver publishes. The future completes on the driver's thread, with the driver's own error. */
final class Answer<T> implements Subscriber<T> {
    private final List<T> items = new ArrayList<>();
    private final Promise<List<T>> all = Promise.promise();

    private Answer() {}

    static <T> Future<List<T>> to(Supplier<Publisher<T>> command) {
        Answer<T> answer = new Answer<>();
        try {
            command.get().subscribe(answer);
        } catch (IllegalStateException closed) {
            answer.onError(Refusals.unavailable());
        } catch (RuntimeException refused) {
            answer.onError(refused);
        }
        return answer.all.future();
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        subscription.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(T item) {
        items.add(item);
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
