package dev.plinth.store.mongo.connection;

import com.mongodb.reactivestreams.client.FindPublisher;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.store.StoreErrors;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** Hands a cursor's documents to a blocking thread, a page at a time, and fetches no more than it has room for. */
final class CursorScan implements Subscriber<Document> {
    private static final int MOST_IN_PAGE = 256;

    private final BlockingQueue<Signal> signals = new LinkedBlockingQueue<>();
    private final CompletableFuture<Subscription> subscription = new CompletableFuture<>();

    private sealed interface Signal {}

    private record Next(Document document) implements Signal {}

    private record End(@Nullable Throwable failure) implements Signal {}

    private CursorScan() {}

    /** The driver holds one batch, which the server ends at 16 MB. */
    static void pages(FindPublisher<Document> cursor, Consumer<List<Document>> consumer) {
        CursorScan scan = new CursorScan();
        cursor.batchSize(MOST_IN_PAGE).subscribe(scan);
        try {
            boolean more;
            do {
                more = scan.nextPage(consumer);
            } while (more);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw StoreErrors.unavailable();
        } finally {
            scan.subscription.join().cancel();
        }
    }

    private boolean nextPage(Consumer<List<Document>> consumer) throws InterruptedException {
        List<Document> page = new ArrayList<>();
        long bytes = 0;
        boolean more = true;
        while (more && page.size() < MOST_IN_PAGE && bytes < HeapSize.PAGE) {
            subscription.join().request(1);
            switch (signals.take()) {
                case Next next -> {
                    page.add(next.document());
                    bytes += HeapSize.of(next.document());
                }

                case End end
                when end.failure() != null ->
                    Future.failedFuture(MongoErrors.translate(end.failure())).await();
                case End _ -> more = false;
            }
        }
        if (!page.isEmpty()) {
            consumer.accept(page);
        }
        return more;
    }

    @Override
    public void onSubscribe(Subscription given) {
        subscription.complete(given);
    }

    @Override
    public void onNext(Document document) {
        signals.add(new Next(document));
    }

    @Override
    public void onError(Throwable failure) {
        signals.add(new End(failure));
    }

    @Override
    public void onComplete() {
        signals.add(new End(null));
    }
}
