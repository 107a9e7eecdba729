package dev.plinth.store.mongo.records;

import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.TableUse;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import io.vertx.core.Future;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.bson.Document;
import org.bson.types.ObjectId;

/**
 * Makes a replica set's transactions serializable by materializing their conflicts. The server notices only that two
 * transactions write one document. So each table has a square of marker documents: a transaction that has read the table
 * writes one row of it, and one that has written the table writes one column. A reader and a writer always meet, and two
 * readers or two writers only when they have the same slot.
 */
final class ConflictMarkers implements ConflictDetection {
    private static final String COLLECTION = MongoNames.STORE + "conflicts";
    private static final int SLOTS = 16;

    private final Commands commands;
    private final int slot;
    private final Set<TableName> tablesRead = ConcurrentHashMap.newKeySet();
    private final Set<TableName> tablesWritten = new HashSet<>();

    /** @param number one more for each transaction, so that those which run together have different slots */
    ConflictMarkers(Commands commands, int number) {
        this.commands = commands;
        this.slot = Math.floorMod(number, SLOTS);
    }

    @Override
    public <T> Future<T> around(TableUse use, Supplier<Future<T>> read) {
        tablesRead.addAll(use.tables());
        return read.get();
    }

    @Override
    public void written(Table table) {
        tablesWritten.add(table.tableName());
    }

    /** A transaction that only reads has seen one moment, and needs no more. */
    @Override
    public void beforeCommit() {
        if (tablesWritten.isEmpty()) {
            return;
        }
        Set<String> markers = new TreeSet<>();
        for (int other = 0; other < SLOTS; other++) {
            for (TableName table : tablesRead) {
                markers.add(marker(table, slot, other));
            }
            for (TableName table : tablesWritten) {
                markers.add(marker(table, other, slot));
            }
        }
        Document touch = Queries.set("by", new ObjectId());
        commands.write(
                COLLECTION,
                markers.stream()
                        .map(id ->
                                new UpdateOneModel<Document>(Queries.byId(id), touch, new UpdateOptions().upsert(true)))
                        .toList());
    }

    private static String marker(TableName table, int row, int column) {
        return MongoNames.collection(table) + "/" + row + "/" + column;
    }
}
