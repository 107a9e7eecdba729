package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.bson.BsonTimestamp;
import de.bwaldvogel.mongo.bson.Document;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Simulates a replica set's transactions and snapshots for one database, as MongoDB's manual describes them. Each of
 * their commands runs with the data wound back to its snapshot and its own writes put in; the later of two writers of a
 * document or a unique value is aborted. The caller holds the database's lock.
 */
final class Transactions {
    private static final Duration HISTORY = Duration.ofMinutes(2);

    private final Map<Object, Open> open = new HashMap<>();
    private final Set<Object> committed = new HashSet<>();
    private final NavigableMap<Long, Commit> history = new TreeMap<>();
    private List<StandInCollection.Edit> recorded = new ArrayList<>();
    private long clock = 1;

    private record Commit(Instant time, List<StandInCollection.Edit> edits) {}

    private record Open(long snapshot, List<StandInCollection.Edit> edits, Set<Object> keys, Set<Object> collections) {
        Open(long snapshot) {
            this(snapshot, new ArrayList<>(), new HashSet<>(), new HashSet<>());
        }
    }

    void record(StandInCollection.Edit edit) {
        recorded.add(edit);
    }

    /** Whether a command that alters the collection has to wait. */
    boolean isUsing(Object collection) {
        return open.values().stream()
                .anyMatch(transaction -> transaction.collections().contains(collection));
    }

    Document run(Document command, Supplier<Document> execution) {
        recorded = new ArrayList<>();
        if (command.containsKey("autocommit")) {
            return inTransaction(command, execution);
        }
        if (command.get("readConcern") instanceof Document concern && "snapshot".equals(concern.get("level"))) {
            long snapshot = concern.get("atClusterTime") instanceof BsonTimestamp time ? time.getValue() : clock;
            Document answer = seeing(new Open(snapshot), execution);
            ((Document) answer.get("cursor")).put("atClusterTime", new BsonTimestamp(snapshot));
            return answer;
        }
        try {
            return execution.get();
        } finally {
            remember(recorded);
        }
    }

    private Document inTransaction(Document command, Supplier<Document> execution) {
        Object id = List.of(command.get("lsid"), command.get("txnNumber"));
        if (command.containsKey("startTransaction")) {
            open.put(id, new Open(clock));
        }
        // It is put back only if it goes on: any error ends it.
        Open transaction = open.remove(id);
        if (transaction == null) {
            return committed.contains(id) ? new Document("ok", 1) : transientError(251, "NoSuchTransaction");
        }
        if (command.containsKey("commitTransaction")) {
            transaction.edits().forEach(StandInCollection.Edit::redo);
            remember(transaction.edits());
            committed.add(id);
        }
        if (command.containsKey("commitTransaction") || command.containsKey("abortTransaction")) {
            return new Document("ok", 1);
        }
        Document answer = seeing(transaction, execution);
        Set<Object> keys =
                recorded.stream().flatMap(StandInCollection.Edit::keys).collect(Collectors.toSet());
        if (!keys.isEmpty() && conflicts(transaction, keys)) {
            return transientError(112, "WriteConflict");
        }
        if (!answer.containsKey("writeErrors")) {
            transaction.edits().addAll(recorded);
            transaction.keys().addAll(keys);
            transaction.collections().add(command.values().iterator().next());
            open.put(id, transaction);
        }
        return answer;
    }

    private boolean conflicts(Open transaction, Set<Object> keys) {
        return open.values().stream().anyMatch(other -> !Collections.disjoint(other.keys(), keys))
                || since(transaction).stream()
                        .flatMap(StandInCollection.Edit::keys)
                        .anyMatch(keys::contains);
    }

    private Document seeing(Open transaction, Supplier<Document> execution) {
        List<StandInCollection.Edit> later = since(transaction);
        later.reversed().forEach(StandInCollection.Edit::undo);
        transaction.edits().forEach(StandInCollection.Edit::redo);
        try {
            return execution.get();
        } finally {
            recorded.reversed().forEach(StandInCollection.Edit::undo);
            transaction.edits().reversed().forEach(StandInCollection.Edit::undo);
            later.forEach(StandInCollection.Edit::redo);
        }
    }

    private List<StandInCollection.Edit> since(Open transaction) {
        return history.tailMap(transaction.snapshot(), false).values().stream()
                .flatMap(commit -> commit.edits().stream())
                .toList();
    }

    private void remember(List<StandInCollection.Edit> edits) {
        if (!edits.isEmpty()) {
            history.put(++clock, new Commit(Instant.now(), edits));
            while (history.firstEntry().getValue().time().plus(HISTORY).isBefore(Instant.now())) {
                history.pollFirstEntry();
            }
        }
    }

    private static Document transientError(int code, String name) {
        return MongoStandIn.error(code, name).append("errorLabels", List.of("TransientTransactionError"));
    }
}
