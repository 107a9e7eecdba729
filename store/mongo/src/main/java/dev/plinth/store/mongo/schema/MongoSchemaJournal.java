package dev.plinth.store.mongo.schema;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.catalog.MongoIndexes;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.catalog.Sequences;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * What a change notes in the {@link ControlDocument} document, and how that is acted on. Until the commit the tables in force
 * are only added to, so undoing is dropping the drafts. The commit lists the moves that put the drafts in their places,
 * each of which can be repeated. So {@link #settle} ends a change rightly wherever it stopped.
 */
public record MongoSchemaJournal(Commands commands, SchemaWatch watch, MongoLock lock) {
    /** Starts the name of a collection that is not in force. */
    static final String DRAFT = MongoNames.STORE + "draft_";

    private static final String CHANGER = "changer";
    private static final String VACATE = "vacate";
    private static final String PLACE = "place";
    private static final String HEADS = "heads";
    private static final String COUNTERS = "counters";
    private static final String FROM = "from";
    private static final String TO = "to";

    /** @param to null to drop the collection */
    record Move(String from, @Nullable String to) {}

    /**
     * What remains to be done once a change has committed.
     *
     * @param vacate gives up old names, before any is taken again by {@code place}
     * @param heads event positions by table
     * @param counters generated integers by column
     */
    record Outcome(List<Move> vacate, List<Move> place, Map<Long, Long> heads, Map<Long, Long> counters) {}

    /** Comes before anything is made. */
    void begin() {
        lock.confirm();
        commands.updateOne(
                ControlDocument.COLLECTION, Queries.byId(ControlDocument.ID), Queries.set(CHANGER, lock.id()));
    }

    void hold(Collection<String> collections) {
        update(new Document(
                "$addToSet", new Document(ControlDocument.HELD, new Document("$each", List.copyOf(collections)))));
    }

    void commit(long epoch, Outcome outcome) {
        List<String> moving = Stream.concat(
                        outcome.vacate().stream().map(Move::from),
                        outcome.place().stream().map(Move::to))
                .toList();
        update(new Document(
                "$set",
                new Document(ControlDocument.EPOCH, epoch)
                        .append(ControlDocument.MOVING, moving)
                        .append(VACATE, documents(outcome.vacate()))
                        .append(PLACE, documents(outcome.place()))
                        .append(HEADS, documents(outcome.heads()))
                        .append(COUNTERS, documents(outcome.counters()))));
    }

    /** Finishes the change that has committed, or undoes the one that has not. The lock must hold the schema. */
    public void settle() {
        if (!ControlDocument.document(commands).await().containsKey(CHANGER)) {
            return;
        }
        // From here on the change can no longer commit, even if its node is only slow.
        commands.updateOne(
                ControlDocument.COLLECTION, Queries.byId(ControlDocument.ID), Queries.set(CHANGER, new ObjectId()));
        Document control = ControlDocument.document(commands).await();
        move(control, VACATE);
        move(control, PLACE);
        numbers(control, COUNTERS).forEach(new Sequences(commands)::advance);
        numbers(control, HEADS)
                .forEach((table, position) -> commands.upsert(
                        MongoOutbox.HEADS, table, new Document("$max", new Document(MongoOutbox.POSITION, position))));
        clear(ControlDocument.MOVING, HEADS, COUNTERS);
        tidy(Set.copyOf(control.getList(ControlDocument.HELD, String.class, List.of())));
        clear(ControlDocument.HELD, CHANGER);
    }

    private void move(Document control, String phase) {
        List<Document> moves = control.getList(phase, Document.class, List.of());
        Set<String> present = moves.isEmpty() ? Set.of() : commands.collectionNames();
        for (Document move : moves) {
            lock.confirm();
            if (present.contains(move.getString(FROM)) && move.get(TO) == null) {
                commands.define(new Document("drop", move.getString(FROM)));
            } else if (present.contains(move.getString(FROM))) {
                commands.rename(move.getString(FROM), move.getString(TO));
            }
        }
        if (control.containsKey(phase)) {
            clear(phase);
        }
    }

    private void tidy(Set<String> held) {
        StoredSchema schema = watch.fresh().await().schema();
        lock.confirm();
        new CatalogEntries(commands).tidy(schema.epoch());
        schema.shapes().stream()
                .filter(shape -> held.contains(shape.collection()))
                .forEach(shape -> {
                    lock.confirm();
                    MongoIndexes.prune(commands, shape);
                });
        commands.collectionNames().stream()
                .filter(name -> name.startsWith(DRAFT))
                .forEach(draft -> {
                    lock.confirm();
                    commands.define(new Document("drop", draft));
                });
    }

    private void update(Document update) {
        lock.confirm();
        if (!commands.updateOne(
                ControlDocument.COLLECTION, Queries.byId(ControlDocument.ID).append(CHANGER, lock.id()), update)) {
            throw StoreErrors.unavailable();
        }
    }

    private void clear(String... fields) {
        Document cleared = new Document();
        Stream.of(fields).forEach(field -> cleared.put(field, ""));
        lock.confirm();
        commands.updateOne(
                ControlDocument.COLLECTION, Queries.byId(ControlDocument.ID), new Document("$unset", cleared));
    }

    private static List<Document> documents(List<Move> moves) {
        return moves.stream()
                .map(move -> new Document(FROM, move.from()).append(TO, move.to()))
                .toList();
    }

    private static Document documents(Map<Long, Long> numbers) {
        Document document = new Document();
        numbers.forEach((id, number) -> document.put(id.toString(), number));
        return document;
    }

    private static Map<Long, Long> numbers(Document control, String field) {
        return control.get(field, new Document()).entrySet().stream()
                .collect(Collectors.toMap(entry -> Long.valueOf(entry.getKey()), entry -> (Long) entry.getValue()));
    }
}
