package dev.plinth.store.mongo.catalog;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;
import org.bson.Document;

/**
 * The one document that says which schema is in force. A change commits by a single update of it.
 *
 * @param epoch counts the changes that have committed, those to a ledger too
 * @param held the collections that a change under way keeps writers out of
 * @param moving the names that a committed change has yet to give to the right collections
 */
public record ControlDocument(long epoch, Set<String> held, Set<String> moving) {
    public static final String COLLECTION = MongoNames.STORE + "control";
    public static final String ID = "schema";

    public static final String FORMAT = "format";
    public static final String INSTALLATION = "installation";
    public static final String EPOCH = "epoch";
    public static final String HELD = "held";
    public static final String MOVING = "moving";

    public static Future<Document> document(Commands commands, Document... stages) {
        return commands.matching(COLLECTION, Queries.byId(ID), stages)
                .compose(found -> found.isEmpty()
                        ? Future.failedFuture(StoreErrors.unavailable())
                        : Future.succeededFuture(found.getFirst()));
    }

    static Future<ControlDocument> read(Commands commands) {
        return document(commands, Queries.keeping(List.of(EPOCH, HELD, MOVING)))
                .map(document -> new ControlDocument(
                        document.getLong(EPOCH),
                        Set.copyOf(document.getList(HELD, String.class, List.of())),
                        Set.copyOf(document.getList(MOVING, String.class, List.of()))));
    }
}
