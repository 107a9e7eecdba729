package dev.plinth.store.mongo.outbox;

import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.bson.BsonTimestamp;
import org.bson.Document;
import org.bson.types.Binary;

/** The outbox and the history are separate collections, so that the one stays short and the other is only added to. */
public final class MongoOutbox implements Outbox {
    public static final String WAITING = MongoNames.STORE + "outbox";
    public static final String HISTORY = MongoNames.STORE + "history";
    public static final String HEADS = MongoNames.STORE + "heads";

    /** On a standalone server, the lock of the transaction that wrote an entry. It has committed once that is gone. */
    public static final String WRITER = "writer";

    public static final String POSITION = "position";

    static final String TABLE = "table";
    static final String COUNT = "count";
    static final String SIZE = "size";
    static final String ORDER = "order";
    static final String LINES = "lines";
    static final String NUMBERED_AT = "numberedAt";
    static final int MOST_ENTRIES = 1_000;
    static final int MOST_BYTES = 2 << 20;

    private static final String DELETING = "deleting";

    private final Clock clock;
    private final Commands commands;
    private final Supplier<Future<List<Object>>> writers;

    /** @param writers gives the ids that may be in {@link #WRITER} and have not committed */
    public MongoOutbox(Clock clock, Commands commands, Supplier<Future<List<Object>>> writers) {
        this.clock = clock;
        this.commands = commands;
        this.writers = writers;
    }

    public static Map<String, List<Document>> indexes() {
        return Map.of(
                WAITING, List.of(index("in_order", new Document(ORDER, 1))),
                HISTORY,
                        List.of(
                                index("by_position", new Document(TABLE, 1).append(POSITION, 1)),
                                index("by_age", new Document(NUMBERED_AT, 1)),
                                index("by_transaction", new Document(DELETING, 1))
                                        .append("sparse", true)));
    }

    /** The server fills in an empty timestamp with one that is higher than all it has given, whichever node writes. */
    public static Document document(Entry entry) {
        Document document = new Document(TABLE, entry.tableId())
                .append(ORDER, new BsonTimestamp())
                .append(COUNT, entry.count())
                .append(SIZE, entry.lines().length)
                .append(LINES, new Binary(entry.lines()));
        return entry.deletingTransaction() == null ? document : document.append(DELETING, entry.deletingTransaction());
    }

    @Override
    public Numbered number() {
        return new SequencingRound(clock, commands, writers).run();
    }

    @Override
    public List<Batch> read(long tableId, long after, int limit, int largest) {
        Document inOrder = new Document("$sort", new Document(POSITION, 1));
        Document following = new Document("$gt", after);
        Document filter = new Document(TABLE, tableId).append(POSITION, following);
        long last = after;
        long bytes = 0;
        List<Document> found = new ArrayList<>();
        for (Document batch : commands.find(
                HISTORY,
                filter,
                inOrder,
                new Document("$limit", Math.max(1, limit)),
                Queries.keeping(List.of(TABLE, POSITION, COUNT, SIZE)))) {
            if (last == after || (bytes < MOST_BYTES / 4 && last - after < limit)) {
                last = batch.getLong(POSITION);
                bytes += batch.getInteger(SIZE);
                if (batch.getInteger(SIZE) > largest) {
                    found.add(batch.append(LINES, new Binary(new byte[0])));
                }
            }
        }
        following.append("$lte", last);
        if (last > after) {
            found.addAll(commands.find(HISTORY, filter.append(SIZE, new Document("$lte", largest))));
        }
        return found.stream()
                .map(MongoOutbox::batch)
                .sorted(Comparator.comparingLong(Batch::first))
                .toList();
    }

    @Override
    public void rewrite(Batch batch) {
        commands.updateOne(
                HISTORY,
                new Document(TABLE, batch.tableId()).append(POSITION, batch.last()),
                Queries.set(LINES, new Binary(batch.lines())));
    }

    /** An entry is in the history before it leaves the outbox, so in this order none is missed. */
    @Override
    public void deletedBy(long transaction, long tableId, Consumer<byte[]> sink) {
        Set<Object> seen = new HashSet<>();
        for (String collection : List.of(WAITING, HISTORY)) {
            commands.scan(
                    collection,
                    new Document(DELETING, transaction).append(TABLE, tableId),
                    page -> page.stream()
                            .filter(entry -> seen.add(entry.get(MongoNames.ID)))
                            .forEach(entry ->
                                    sink.accept(entry.get(LINES, Binary.class).getData())));
        }
    }

    @Override
    public Map<Long, Long> heads() {
        return heads(commands, new Document());
    }

    @Override
    public long head(long tableId) {
        return heads(commands, Queries.byId(tableId)).getOrDefault(tableId, 0L);
    }

    /** A head moves before its entries leave the outbox, so it is read second. */
    @Override
    public Future<OptionalLong> settledHead(long tableId) {
        Future<OptionalLong> head = writers.get()
                .compose(open -> commands.count(
                        WAITING,
                        List.of(
                                new Document("$match", committed(open).append(TABLE, tableId)),
                                new Document("$limit", 1))))
                .compose(waiting -> waiting > 0
                        ? Future.succeededFuture(OptionalLong.empty())
                        : commands.matching(HEADS, Queries.byId(tableId))
                                .map(found -> OptionalLong.of(
                                        found.isEmpty() ? 0 : found.getFirst().getLong(POSITION))));
        return Commands.onCallersContext(head);
    }

    @Override
    public long waiting() {
        return writers.get()
                .compose(open -> commands.count(WAITING, List.of(new Document("$match", committed(open)))))
                .await();
    }

    @Override
    public String installation() {
        return ControlDocument.document(commands).await().getString(ControlDocument.INSTALLATION);
    }

    @Override
    public boolean trim(Instant before, Map<Long, Long> needed, Instant evenIfNeeded) {
        Document old = new Document(NUMBERED_AT, new Document("$lt", before));
        if (!needed.isEmpty()) {
            old.append(
                    "$nor",
                    needed.entrySet().stream()
                            .map(spared -> new Document(TABLE, spared.getKey())
                                    .append(POSITION, new Document("$gt", spared.getValue()))
                                    .append(NUMBERED_AT, new Document("$gte", evenIfNeeded)))
                            .toList());
        }
        List<Document> oldest = commands.find(
                HISTORY,
                old,
                new Document("$sort", new Document(NUMBERED_AT, 1)),
                new Document("$limit", MOST_ENTRIES),
                Queries.keeping(List.of()));
        return !oldest.isEmpty() && commands.delete(HISTORY, Queries.same(oldest)) == MOST_ENTRIES;
    }

    static Document committed(List<Object> openWriters) {
        return openWriters.isEmpty() ? new Document() : new Document(WRITER, new Document("$nin", openWriters));
    }

    static Map<Long, Long> heads(Commands commands, Document filter) {
        return commands.find(HEADS, filter).stream()
                .collect(Collectors.toMap(head -> head.getLong(MongoNames.ID), head -> head.getLong(POSITION)));
    }

    static Batch batch(Document numbered) {
        int count = numbered.getInteger(COUNT);
        return new Batch(
                numbered.getLong(TABLE),
                numbered.getLong(POSITION) - count + 1,
                count,
                numbered.get(LINES, Binary.class).getData());
    }

    private static Document index(String name, Document key) {
        return new Document("name", name).append("key", key);
    }
}
