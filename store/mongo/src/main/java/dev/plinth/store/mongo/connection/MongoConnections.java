package dev.plinth.store.mongo.connection;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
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
    private final Function<Duration, MongoConnections> opener;
    private final Map<Duration, MongoConnections> patient = new ConcurrentHashMap<>();

    /** Waits for nothing yet. */
    public MongoConnections(Vertx vertx, StoreSettings settings, int poolSize) {
        this(vertx, settings, poolSize, new MongoAddress(settings.url()), settings.statementTimeout());
    }

    private MongoConnections(
            Vertx vertx, StoreSettings settings, int poolSize, MongoAddress address, Duration longestCommand) {
        this.address = address;
        this.opener = longer -> new MongoConnections(vertx, settings, poolSize, address, longer);
        this.client = MongoClients.create(address.settings(vertx, settings, poolSize, longestCommand));
        this.database = client.getDatabase(address.database());
        this.statementTimeout = longestCommand;
        this.places = new Semaphore(poolSize + MOST_WAITING);
    }

    /** Each write is durable when it is answered. */
    public Commands commands() {
        return new Commands(this, database, statementTimeout, null);
    }

    /** What the server says of itself. It fails with the driver's own error, which tells an operator the most. */
    public Future<Document> hello() {
        return CollectingSubscriber.to(() -> database.runCommand(new Document("hello", 1)))
                .map(List::getFirst);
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
        patient.values().forEach(MongoConnections::close);
        client.close();
    }

    /** The driver has one socket timeout for a whole pool, so longer commands get a pool of their own. */
    MongoConnections allowing(Duration longest) {
        return longest.compareTo(statementTimeout) <= 0 ? this : patient.computeIfAbsent(longest, opener);
    }

    MongoClient client() {
        return client;
    }

    <T> Future<List<T>> send(Supplier<Publisher<T>> command) {
        return send(command, null);
    }

    /** @param sink as in {@link CollectingSubscriber#to(Supplier, Predicate)} */
    <T> Future<List<T>> send(Supplier<Publisher<T>> command, @Nullable Predicate<T> sink) {
        if (!places.tryAcquire()) {
            return Future.failedFuture(StoreErrors.busy());
        }
        return CollectingSubscriber.to(command, sink).transform(answer -> {
            places.release();
            return answer.succeeded()
                    ? Future.succeededFuture(answer.result())
                    : Future.failedFuture(MongoErrors.translate(answer.cause()));
        });
    }
}
