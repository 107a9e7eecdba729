package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.backend.CollectionOptions;
import de.bwaldvogel.mongo.backend.CursorRegistry;
import de.bwaldvogel.mongo.backend.DatabaseResolver;
import de.bwaldvogel.mongo.backend.Index;
import de.bwaldvogel.mongo.backend.IndexKey;
import de.bwaldvogel.mongo.backend.memory.MemoryCollection;
import de.bwaldvogel.mongo.backend.memory.MemoryDatabase;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.oplog.Oplog;
import io.netty.channel.Channel;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** A database that runs one command at a time. */
final class StandInDatabase extends MemoryDatabase {
    private final ReentrantLock lock = new ReentrantLock(true);
    private final Condition commandEnded = lock.newCondition();
    private final Transactions transactions = new Transactions();
    private Document partialFilter;

    StandInDatabase(String name, CursorRegistry cursors) {
        super(name, cursors);
    }

    /** @param altered the collection that the command needs to itself, or null */
    Document exclusively(Document command, String altered, Supplier<Document> execution) {
        lock.lock();
        try {
            while (transactions.isUsing(altered)) {
                commandEnded.awaitUninterruptibly();
            }
            return transactions.run(command, altered != null, execution).cloneDeeply();
        } finally {
            commandEnded.signalAll();
            lock.unlock();
        }
    }

    @Override
    public Document handleCommand(
            Channel channel, String name, Document command, DatabaseResolver databases, Oplog oplog) {
        return switch (name) {
            case "aggregate" -> {
                List<Document> found = new Pipelines(this).run((String) command.get(name), command.get("pipeline"));
                Document cursor = new Document("id", 0L)
                        .append("ns", getFullCollectionNamespace((String) command.get(name)))
                        .append("firstBatch", found);
                yield new Document("cursor", cursor).append("ok", 1);
            }
            case "collMod" -> {
                resolveCollection((String) command.get(name), true);
                yield new Document("ok", 1);
            }
            default -> super.handleCommand(channel, name, command, databases, oplog);
        };
    }

    /** mongo-java-server keeps its own catalog in collections too, and those stay as they are. */
    @Override
    protected MemoryCollection openOrCreateCollection(String name, CollectionOptions options) {
        return name.startsWith("system.")
                ? super.openOrCreateCollection(name, options)
                : new StandInCollection(this, name, options, cursorRegistry, transactions);
    }

    @Override
    protected synchronized void addIndex(Document description) {
        partialFilter = (Document) description.remove("partialFilterExpression");
        super.addIndex(description);
    }

    /** mongo-java-server would forget the indexes of that name on every collection. */
    Document dropIndex(Document command) {
        String collection = (String) command.get("dropIndexes");
        resolveCollection(collection, true).dropIndex((String) command.get("index"));
        indexes.get()
                .deleteDocuments(
                        new Document("ns", getFullCollectionNamespace(collection)).append("name", command.get("index")),
                        1);
        return new Document("ok", 1);
    }

    @Override
    protected Index<Integer> openOrCreateUniqueIndex(
            String collection, String name, List<IndexKey> keys, boolean sparse) {
        return new OrderedIndex(name, keys, true, partialFilter);
    }

    @Override
    protected Index<Integer> openOrCreateSecondaryIndex(
            String collection, String name, List<IndexKey> keys, boolean sparse) {
        return new OrderedIndex(name, keys, false, partialFilter);
    }
}
