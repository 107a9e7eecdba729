package dev.plinth.store.mongo.connection;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.plinth.store.Refusals;
import dev.plinth.store.StoreSettings;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;

/** A pool of connections to one deployment. Every wait for one is bounded, in length and in time. */
public final class MongoConnections {
    private static final int MOST_WAITING = 2_048;

    private final MongoAddress address;
    private final MongoClient client;
    private final MongoDatabase database;
    private final Duration statementTimeout;
    private final Semaphore places;

    /** Waits for nothing yet. */
    public MongoConnections(Vertx vertx, StoreSettings settings, int poolSize) {
        this.address = new MongoAddress(settings.url());
        this.client = MongoClients.create(address.settings(vertx, settings, poolSize));
        this.database = client.getDatabase(address.database());
        this.statementTimeout = settings.statementTimeout();
        this.places = new Semaphore(poolSize + MOST_WAITING);
    }

    /** Each write is durable when it is answered. */
    public Commands commands() {
        return new Commands(this, database, statementTimeout, null);
    }

    /** What the server says of itself. It fails with the driver's own error, which tells an operator the most. */
    public Future<Document> hello() {
        return Answer.to(() -> database.runCommand(new Document("hello", 1))).map(List::getFirst);
    }

    /** Stops the operations that carry this comment. A user needs no privilege to find and kill its own. */
    public Future<?> kill(String comment) {
        MongoDatabase admin = client.getDatabase("admin");
        List<Document> running = List.of(
                new Document("$currentOp", new Document()),
                new Document("$match", new Document("command.comment", comment)),
                new Document("$project", new Document("opid", 1)));
        return send(() -> admin.aggregate(running))
                .compose(found -> Future.join(found.stream()
                        .map(operation -> new Document("killOp", 1).append("op", operation.get("opid")))
                        .map(command -> send(() -> admin.runCommand(command)))
                        .toList()));
    }

    /** The server as messages name it, with no credentials. */
    public String describe() {
        return address.describe();
    }

    public void close() {
        client.close();
    }

    MongoClient client() {
        return client;
    }

    <T> Future<List<T>> send(Supplier<Publisher<T>> command) {
        return send(command, null);
    }

    /** @param sink as in {@link Answer#to(Supplier, Predicate)} */
    <T> Future<List<T>> send(Supplier<Publisher<T>> command, @Nullable Predicate<T> sink) {
        if (!places.tryAcquire()) {
            return Future.failedFuture(Refusals.busy());
        }
        return Answer.to(command, sink).transform(answer -> {
            places.release();
            return answer.succeeded()
                    ? Future.succeededFuture(answer.result())
                    : Future.failedFuture(MongoErrors.translate(answer.cause()));
        });
    }
}
