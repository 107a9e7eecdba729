package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.bson.BsonTimestamp;
import de.bwaldvogel.mongo.bson.Document;
import dev.plinth.launcher.harness.mongo.StandInCollection.Edit;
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
import java.util.stream.Stream;

/**
 * Simulates a replica set's transactions and snapshots for one database, as MongoDB's manual describes them. Each of
 * their commands runs with the data wound back to its snapshot and its own writes put in; the later of two writers of a
 * document or a unique value is aborted. The caller holds the database's lock.
 */
final class Transactions {
    private static final Duration HISTORY = Duration.ofMinutes(2);

    /** MongoDB aborts a transaction after a minute, busy or not. A test on a slow machine must not meet that. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

    private final Map<Object, Open> open = new HashMap<>();
    private final Map<Object, Instant> lastHeard = new HashMap<>();
    private final Set<Object> committed = new HashSet<>();
    private final NavigableMap<Long, Commit> history = new TreeMap<>();
    private final Views views = new Views();
    private List<Edit> recorded = new ArrayList<>();
    private long clock = 1;

    /** The transaction or snapshot of the command under way, if it has one. */
    private Open current;

    private record Commit(Instant time, List<Edit> edits) {}

    private record Open(
            long snapshot, Map<StandInCollection, List<Edit>> edits, Set<Object> keys, Set<Object> collections) {
        Open(long snapshot) {
            this(snapshot, new HashMap<>(), new HashSet<>(), new HashSet<>());
        }

        List<Edit> edits(StandInCollection collection) {
            return edits.computeIfAbsent(collection, _ -> new ArrayList<>());
        }
    }

    /** Comes before a command reads or writes the collection. */
    void enter(StandInCollection collection) {
        if (current == null) {
            views.showCommitted(collection);
        } else if (!views.isFor(current, collection)) {
            List<Edit> hidden = since(current)
                    .filter(edit -> edit.collection() == collection)
                    .toList();
            views.show(current, collection, hidden, current.edits(collection));
        }
    }

    void record(Edit edit) {
        recorded.add(edit);
        if (current != null) {
            current.edits(edit.collection()).add(edit);
        }
    }

    /** Whether a command that alters the collection has to wait. */
    boolean isUsing(Object collection) {
        return open.values().stream()
                .anyMatch(transaction -> transaction.collections().contains(collection));
    }

    Document run(Document command, boolean alters, Supplier<Document> execution) {
        recorded = new ArrayList<>();
        current = null;
        abortSilent();
        if (command.containsKey("autocommit")) {
            return inTransaction(command, execution);
        }
        if (command.get("readConcern") instanceof Document concern && "snapshot".equals(concern.get("level"))) {
            return inSnapshot(
                    concern.get("atClusterTime") instanceof BsonTimestamp time ? time.getValue() : clock, execution);
        }
        if (alters) {
            views.endAll();
        }
        try {
            return execution.get();
        } finally {
            remember(recorded);
        }
    }

    private void abortSilent() {
        for (Object id : List.copyOf(lastHeard.keySet())) {
            if (lastHeard.get(id).plus(LONGEST_SILENCE).isBefore(Instant.now())) {
                lastHeard.remove(id);
                views.end(open.remove(id));
            }
        }
    }

    private Document inSnapshot(long snapshot, Supplier<Document> execution) {
        current = new Open(snapshot);
        try {
            Document answer = execution.get();
            ((Document) answer.get("cursor")).put("atClusterTime", new BsonTimestamp(snapshot));
            return answer;
        } finally {
            views.end(current);
        }
    }

    private Document inTransaction(Document command, Supplier<Document> execution) {
        Object id = List.of(command.get("lsid"), command.get("txnNumber"));
        if (command.containsKey("startTransaction")) {
            open.put(id, new Open(clock));
        }
        // It is put back only if it goes on: any error ends it.
        current = open.remove(id);
        lastHeard.remove(id);
        if (current == null) {
            return committed.contains(id) ? new Document("ok", 1) : transientError(251, "NoSuchTransaction");
        }
        try {
            if (command.containsKey("commitTransaction")) {
                commit(id);
            }
            return command.containsKey("commitTransaction") || command.containsKey("abortTransaction")
                    ? new Document("ok", 1)
                    : goOn(id, command, execution.get());
        } finally {
            if (!open.containsKey(id)) {
                views.end(current);
            }
        }
    }

    private Document goOn(Object id, Document command, Document answer) {
        Set<Object> keys = recorded.stream().flatMap(Edit::keys).collect(Collectors.toSet());
        if (!keys.isEmpty() && conflicts(current, keys)) {
            return transientError(112, "WriteConflict");
        }
        if (!answer.containsKey("writeErrors")) {
            current.keys().addAll(keys);
            current.collections().add(command.values().iterator().next());
            open.put(id, current);
            lastHeard.put(id, Instant.now());
        }
        return answer;
    }

    private void commit(Object id) {
        List<Edit> edits =
                current.edits().values().stream().flatMap(List::stream).toList();
        for (Edit edit : edits) {
            views.showCommitted(edit.collection());
            edit.redo();
        }
        remember(edits);
        committed.add(id);
    }

    private boolean conflicts(Open transaction, Set<Object> keys) {
        return open.values().stream().anyMatch(other -> !Collections.disjoint(other.keys(), keys))
                || since(transaction).flatMap(Edit::keys).anyMatch(keys::contains);
    }

    private Stream<Edit> since(Open transaction) {
        return history.tailMap(transaction.snapshot(), false).values().stream()
                .flatMap(commit -> commit.edits().stream());
    }

    private void remember(List<Edit> edits) {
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
