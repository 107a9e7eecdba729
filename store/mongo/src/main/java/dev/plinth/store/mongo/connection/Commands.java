package dev.plinth.store.mongo.connection;

import com.mongodb.WriteConcern;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.WriteModel;
import com.mongodb.reactivestreams.client.AggregatePublisher;
import com.mongodb.reactivestreams.client.MongoCollection;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.plinth.store.StoreErrors;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;

/**
 * The commands that Plinth sends, inside a session or outside any. Failures are already translated. Methods block
 * unless they give a future, and a future completes on the driver's thread.
 */
public final class Commands {
    private final MongoConnections connections;
    private final MongoDatabase database;
    private final Duration timeout;
    private final @Nullable MongoSession session;
    private final @Nullable String comment;

    Commands(MongoConnections connections, MongoDatabase database, Duration timeout, @Nullable MongoSession session) {
        this(connections, database, timeout, session, null);
    }

    private Commands(
            MongoConnections connections,
            MongoDatabase database,
            Duration timeout,
            @Nullable MongoSession session,
            @Nullable String comment) {
        this.comment = comment;
        this.connections = connections;
        this.database = database;
        this.timeout = timeout;
        this.session = session;
    }

    /** The same answer, but on the context of the verticle that calls this, if it is one. */
    public static <T> Future<T> onCallersContext(Future<T> answer) {
        Context context = Vertx.currentContext();
        return context == null ? answer : Future.fromCompletionStage(answer.toCompletionStage(), context);
    }

    Commands in(MongoSession other) {
        return new Commands(connections, database, timeout, other);
    }

    /** Its pipelines carry a comment, by which {@link MongoConnections#kill} finds them. */
    public Commands commented(String text) {
        return new Commands(connections, database, timeout, session, text);
    }

    /** Never in a session. */
    public Commands within(Duration longest) {
        MongoConnections patient = connections.allowing(longest);
        MongoDatabase same = patient.client().getDatabase(database.getName());
        return new Commands(patient, same.withWriteConcern(database.getWriteConcern()), longest, null);
    }

    /** For a standalone server, whose journal is in order: the next durable write makes these durable too. */
    public Commands unflushed() {
        return new Commands(connections, database.withWriteConcern(WriteConcern.W1), timeout, session);
    }

    public Future<List<Document>> aggregate(String collection, List<Document> pipeline) {
        return aggregate(database.getCollection(collection), pipeline, null);
    }

    /** Hands each document to the sink as it arrives, and closes the cursor when that gives false. */
    public Future<?> stream(String collection, List<Document> pipeline, Predicate<Document> sink) {
        CodecRegistry usual = database.getCodecRegistry();
        StreamingCodec codec = new StreamingCodec(usual.get(Document.class), sink);
        CodecRegistry streaming = CodecRegistries.fromRegistries(CodecRegistries.fromCodecs(codec), usual);
        return aggregate(
                        database.getCollection(collection, StreamingCodec.Verdict.class)
                                .withCodecRegistry(streaming),
                        pipeline,
                        verdict -> verdict == StreamingCodec.Verdict.MORE)
                .andThen(_ -> codec.release());
    }

    private <T> Future<List<T>> aggregate(
            MongoCollection<T> documents, List<Document> pipeline, @Nullable Predicate<T> sink) {
        return session == null
                ? connections.send(() -> bounded(documents.aggregate(pipeline)), sink)
                : session.send(own -> bounded(documents.aggregate(own, pipeline)), sink);
    }

    /** The matching documents, after any further stages. */
    public Future<List<Document>> matching(String collection, Document filter, Document... stages) {
        return aggregate(
                collection,
                Stream.concat(Stream.of(new Document("$match", filter)), Stream.of(stages))
                        .toList());
    }

    public List<Document> find(String collection, Document filter, Document... stages) {
        return matching(collection, filter, stages).await();
    }

    public boolean exists(String collection, Document filter) {
        return !find(collection, filter, new Document("$limit", 1), new Document("$project", new Document("_id", 1)))
                .isEmpty();
    }

    /** How many documents the pipeline gives. */
    public Future<Long> count(String collection, List<Document> pipeline) {
        return aggregate(
                        collection,
                        Stream.concat(pipeline.stream(), Stream.of(new Document("$count", "rows")))
                                .toList())
                .map(counted -> counted.isEmpty()
                        ? 0
                        : counted.getFirst().get("rows", Number.class).longValue());
    }

    /** For more documents than fit in memory. Never in a session. */
    public void scan(String collection, Document filter, Consumer<List<Document>> pages) {
        CursorScan.pages(database.getCollection(collection).find(filter), pages);
    }

    /** In order, stopping at the first that is refused. The driver splits any number into commands that fit. */
    public void write(String collection, List<? extends WriteModel<Document>> writes) {
        if (!writes.isEmpty()) {
            bulkWrite(collection, writes);
        }
    }

    public void insert(String collection, List<Document> documents) {
        write(collection, documents.stream().map(InsertOneModel::new).toList());
    }

    /** Gives whether a document matched. */
    public boolean updateOne(String collection, Document filter, Document update) {
        return bulkWrite(collection, List.of(new UpdateOneModel<>(filter, update)))
                        .getMatchedCount()
                > 0;
    }

    /** Gives how many documents matched. */
    public int updateMany(String collection, Document filter, Document update) {
        return bulkWrite(collection, List.of(new UpdateManyModel<>(filter, update)))
                .getMatchedCount();
    }

    /** Gives how many documents went. */
    public int delete(String collection, Document filter) {
        return bulkWrite(collection, List.of(new DeleteManyModel<>(filter))).getDeletedCount();
    }

    /** Updates or makes the document with this id, and gives it as it then is. Never in a session. */
    public Document upsert(String collection, Object id, Document update) {
        FindOneAndUpdateOptions options =
                new FindOneAndUpdateOptions().upsert(true).returnDocument(ReturnDocument.AFTER);
        return connections
                .send(() ->
                        database.getCollection(collection).findOneAndUpdate(new Document("_id", id), update, options))
                .await()
                .getFirst();
    }

    public Set<String> collectionNames() {
        return Set.copyOf(connections.send(database::listCollectionNames).await());
    }

    public List<String> indexNames(String collection) {
        return connections.send(() -> database.getCollection(collection).listIndexes()).await().stream()
                .map(index -> index.getString("name"))
                .toList();
    }

    /** Runs a command that makes, alters or drops a collection or an index. */
    public void define(Document command) {
        define(database, command);
    }

    public void rename(String from, String to) {
        define(
                connections.client().getDatabase("admin"),
                new Document("renameCollection", database.getName() + "." + from)
                        .append("to", database.getName() + "." + to));
    }

    private void define(MongoDatabase target, Document command) {
        Document whole = new Document(command)
                .append("maxTimeMS", timeout.toMillis())
                .append("writeConcern", database.getWriteConcern().asDocument());
        Document answer =
                connections.send(() -> target.runCommand(whole)).await().getFirst();
        if (answer.containsKey("writeConcernError")) {
            throw StoreErrors.unavailable();
        }
    }

    private BulkWriteResult bulkWrite(String collection, List<? extends WriteModel<Document>> writes) {
        MongoCollection<Document> documents = database.getCollection(collection);
        return (session == null
                        ? connections.send(() -> documents.bulkWrite(writes))
                        : session.send(own -> documents.bulkWrite(own, writes), null))
                .await()
                .getFirst();
    }

    private <T> Publisher<T> bounded(AggregatePublisher<T> pipeline) {
        return pipeline.comment(comment).allowDiskUse(true).maxTime(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }
}
