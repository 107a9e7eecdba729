package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.MongoDatabase;
import de.bwaldvogel.mongo.backend.CollectionOptions;
import de.bwaldvogel.mongo.backend.CursorRegistry;
import de.bwaldvogel.mongo.backend.QueryResult;
import de.bwaldvogel.mongo.backend.memory.MemoryCollection;
import de.bwaldvogel.mongo.bson.BsonTimestamp;
import de.bwaldvogel.mongo.bson.Document;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A collection that searches by {@link OrderedIndex} and {@link Matching}, and tells of each write. */
final class StandInCollection extends MemoryCollection {
    private static final AtomicLong CLOCK = new AtomicLong(1L << 32);

    private final Transactions transactions;

    /** One document's change. Either side is null where there is no document. */
    record Edit(StandInCollection collection, Document before, Document after) {
        void redo() {
            collection.replace(before, after);
        }

        void undo() {
            collection.replace(after, before);
        }

        /** The entries of unique indexes, that of the id among them, which no other transaction may write as well. */
        Stream<Object> keys() {
            return collection
                    .indexes()
                    .flatMap(index -> Stream.of(before, after)
                            .flatMap(document -> index.uniqueKeys(document).stream())
                            .map(key -> List.of(index, key)));
        }
    }

    StandInCollection(
            MongoDatabase database,
            String name,
            CollectionOptions options,
            CursorRegistry cursors,
            Transactions transactions) {
        super(database, name, options, cursors);
        this.transactions = transactions;
    }

    Stream<Document> find(Document query) {
        transactions.enter(this);
        return candidates(query)
                .map(positions -> positions.map(this::getDocument))
                .orElseGet(() -> matchDocuments(new Document(), null, 0, 0, 0, null).collectDocuments().stream())
                .filter(Matching.of(query));
    }

    @Override
    protected QueryResult queryDocuments(
            Document query, Document order, int skip, int limit, int batchSize, Document fields) {
        return matchDocumentsFromStream(find(query), new Document(), order, skip, limit, batchSize, fields);
    }

    @Override
    public synchronized void addDocument(Document document) {
        transactions.enter(this);
        document.replaceAll((_, value) -> value instanceof BsonTimestamp time && time.getValue() == 0
                ? new BsonTimestamp(CLOCK.incrementAndGet())
                : value);
        super.addDocument(document);
        transactions.record(new Edit(this, null, document.clone()));
    }

    @Override
    public synchronized void removeDocument(Document document) {
        super.removeDocument(document);
        transactions.record(new Edit(this, document.clone(), null));
    }

    @Override
    protected void handleUpdate(Integer position, Document before, Document after) {
        transactions.record(new Edit(this, before.clone(), after.clone()));
    }

    @Override
    protected boolean tracksDataSize() {
        return false;
    }

    private synchronized void replace(Document present, Document wanted) {
        if (present != null) {
            super.removeDocument(present);
        }
        if (wanted != null) {
            super.addDocument(wanted.clone());
        }
    }

    private Optional<Stream<Integer>> candidates(Document query) {
        for (Map.Entry<String, Object> term : query.entrySet()) {
            Stream<Optional<Stream<Integer>>> ways = term.getKey().equals("$and")
                    ? ((List<?>) term.getValue()).stream().map(part -> candidates((Document) part))
                    : indexes().map(index -> index.candidates(term.getKey(), Matching.operators(term.getValue())));
            Optional<Stream<Integer>> found = ways.flatMap(Optional::stream).findFirst();
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    private Stream<OrderedIndex> indexes() {
        return getIndexes().stream().map(OrderedIndex.class::cast);
    }
}
