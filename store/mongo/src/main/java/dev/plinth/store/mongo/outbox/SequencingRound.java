package dev.plinth.store.mongo.outbox;

import static dev.plinth.store.mongo.outbox.MongoOutbox.COUNT;
import static dev.plinth.store.mongo.outbox.MongoOutbox.HEADS;
import static dev.plinth.store.mongo.outbox.MongoOutbox.HISTORY;
import static dev.plinth.store.mongo.outbox.MongoOutbox.MOST_BYTES;
import static dev.plinth.store.mongo.outbox.MongoOutbox.MOST_ENTRIES;
import static dev.plinth.store.mongo.outbox.MongoOutbox.NUMBERED_AT;
import static dev.plinth.store.mongo.outbox.MongoOutbox.ORDER;
import static dev.plinth.store.mongo.outbox.MongoOutbox.POSITION;
import static dev.plinth.store.mongo.outbox.MongoOutbox.SIZE;
import static dev.plinth.store.mongo.outbox.MongoOutbox.TABLE;
import static dev.plinth.store.mongo.outbox.MongoOutbox.WAITING;

import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.bson.Document;

/**
 * One round of numbering, with neither a lock nor a transaction. A node decides the round by writing its plan into one
 * document, if no other has. Carrying a plan out can be repeated by anyone, so whoever finds one finishes it.
 */
public record SequencingRound(Clock clock, Commands commands, Supplier<Future<List<Object>>> writers) {
    /** The id of the round's document, among {@link ControlDocument#COLLECTION}. */
    public static final String ID = "numbering";

    public static final String ROUND = "round";

    private static final String PLAN = "plan";

    Outbox.Numbered run() {
        Document state =
                commands.find(ControlDocument.COLLECTION, Queries.byId(ID)).getFirst();
        long round = state.getLong(ROUND);
        if (state.containsKey(PLAN)) {
            // Its events reach the streams by the node that planned them, or else from the history.
            carryOut(round, state.getList(PLAN, Document.class));
            return new Outbox.Numbered(List.of(), true);
        }
        List<Document> waiting = oldest();
        if (waiting.isEmpty()) {
            return new Outbox.Numbered(List.of(), false);
        }
        List<Document> plan = plan(waiting);
        List<Document> entries = entries(plan);
        Document decided = new Document("$set", new Document(ROUND, round + 1).append(PLAN, plan));
        if (!commands.updateOne(ControlDocument.COLLECTION, Queries.byId(ID).append(ROUND, round), decided)) {
            return new Outbox.Numbered(List.of(), true);
        }
        move(round + 1, plan, entries);
        return new Outbox.Numbered(
                entries.stream().map(MongoOutbox::batch).toList(),
                plan.size() < waiting.size() || plan.size() == MOST_ENTRIES);
    }

    /**
     * A scan sees entries that commit while it runs, so it could miss one entry of a row and then find that row's next.
     * It therefore stops at the entry that was newest when it began. Every earlier entry of those rows had committed by
     * then.
     */
    private List<Document> oldest() {
        List<Document> newest = commands.find(
                WAITING,
                new Document(),
                new Document("$sort", new Document(ORDER, -1)),
                new Document("$limit", 1),
                Queries.keeping(List.of(ORDER)));
        if (newest.isEmpty()) {
            return List.of();
        }
        return commands.find(
                WAITING,
                MongoOutbox.committed(writers.get().await())
                        .append(ORDER, new Document("$lte", newest.getFirst().get(ORDER))),
                new Document("$sort", new Document(ORDER, 1)),
                new Document("$limit", MOST_ENTRIES),
                Queries.keeping(List.of(TABLE, COUNT, SIZE)));
    }

    /** Each entry's id, with its table and the position of its last event. */
    private List<Document> plan(List<Document> waiting) {
        Set<Long> tables = waiting.stream().map(entry -> entry.getLong(TABLE)).collect(Collectors.toSet());
        Map<Long, Long> heads = new HashMap<>(MongoOutbox.heads(commands, Queries.in(MongoNames.ID, tables)));
        List<Document> plan = new ArrayList<>();
        long bytes = 0;
        for (int index = 0; index < waiting.size() && bytes < MOST_BYTES; index++) {
            Document entry = waiting.get(index);
            long last = heads.merge(entry.getLong(TABLE), (long) entry.getInteger(COUNT), Long::sum);
            plan.add(Queries.byId(entry.get(MongoNames.ID))
                    .append(TABLE, entry.get(TABLE))
                    .append(POSITION, last));
            bytes += entry.getInteger(SIZE);
        }
        return plan;
    }

    private void carryOut(long round, List<Document> plan) {
        move(round, plan, entries(plan));
    }

    /** Those that are still in the outbox, as the history will hold them. */
    private List<Document> entries(List<Document> plan) {
        Map<Object, Document> byId = commands.find(WAITING, Queries.same(plan)).stream()
                .collect(Collectors.toMap(entry -> entry.get(MongoNames.ID), entry -> entry));
        Instant now = clock.instant();
        List<Document> entries = new ArrayList<>();
        for (Document planned : plan) {
            Document entry = byId.get(planned.get(MongoNames.ID));
            if (entry != null) {
                entries.add(entry.append(POSITION, planned.get(POSITION)).append(NUMBERED_AT, now));
            }
        }
        return entries;
    }

    private void move(long round, List<Document> plan, List<Document> entries) {
        commands.write(
                HISTORY,
                entries.stream()
                        .map(entry -> new ReplaceOneModel<>(
                                Queries.byId(entry.get(MongoNames.ID)), entry, new ReplaceOptions().upsert(true)))
                        .toList());
        Map<Long, Long> heads = plan.stream()
                .collect(Collectors.toMap(entry -> entry.getLong(TABLE), entry -> entry.getLong(POSITION), Math::max));
        commands.write(
                HEADS,
                heads.entrySet().stream()
                        .map(head -> new UpdateOneModel<Document>(
                                Queries.byId(head.getKey()),
                                new Document("$max", new Document(POSITION, head.getValue())),
                                new UpdateOptions().upsert(true)))
                        .toList());
        commands.delete(WAITING, Queries.same(plan));
        commands.updateOne(
                ControlDocument.COLLECTION,
                Queries.byId(ID).append(ROUND, round),
                new Document("$unset", new Document(PLAN, "")));
    }
}
