package dev.plinth.store.mongo.catalog;

import com.mongodb.MongoException;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.MongoTypes;
import dev.plinth.store.mongo.document.Queries;
import java.util.List;
import org.bson.Document;

/** The generated integers, by column. They are kept outside any transaction, as sequences are, so that inserts never conflict over them. */
public record Sequences(Commands commands) {
    public static final String COLLECTION = MongoNames.STORE + "counters";

    private static final String LAST = "last";

    /** Gives the documents that have no value the next ones, or else goes on from the highest that they have. */
    public void fill(Column column, List<Document> documents) {
        String field = MongoNames.field(column);
        documents.stream()
                .filter(document -> document.containsKey(field))
                .mapToLong(document -> document.getLong(field))
                .max()
                .ifPresent(highest -> advance(column.id(), highest));
        List<Document> lacking = documents.stream()
                .filter(document -> !document.containsKey(field))
                .toList();
        if (lacking.isEmpty()) {
            return;
        }
        long most = MongoTypes.highestInteger(column);
        long last = take(column, lacking.size(), most);
        for (int index = 0; index < lacking.size(); index++) {
            lacking.get(index).put(field, last - lacking.size() + 1 + index);
        }
    }

    public void advance(long columnId, long highest) {
        commands.upsert(COLLECTION, columnId, new Document("$max", new Document(LAST, Math.max(0, highest))));
    }

    public long last(Column column) {
        return commands.find(COLLECTION, Queries.byId(column.id())).stream()
                .mapToLong(counter -> counter.getLong(LAST))
                .sum();
    }

    /** The server refuses an increment that would overflow 64 bits, with an error that is of no use to a caller. */
    private long take(Column column, long count, long most) {
        try {
            long last = commands.upsert(COLLECTION, column.id(), new Document("$inc", new Document(LAST, count)))
                    .getLong(LAST);
            if (last > 0 && last <= most) {
                return last;
            }
        } catch (MongoException refused) {
            if (last(column) <= most - count) {
                throw refused;
            }
        }
        throw ErrorCode.INVALID_VALUE
                .because("\"" + column.name() + "\" has reached the highest value of its type.")
                .with("field", column.name());
    }
}
