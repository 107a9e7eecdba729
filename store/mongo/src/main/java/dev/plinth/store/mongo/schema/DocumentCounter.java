package dev.plinth.store.mongo.schema;

import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mongo.catalog.MongoIndexes;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.Conversion;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.bson.Document;

/** Counts the rows that a change would lose or that stand in its way. */
record DocumentCounter(CollectionDrafts drafts, Commands commands) {
    long count(AffectedRows rows) {
        String collection = drafts.rows(rows.table());
        return switch (rows) {
            case AffectedRows.All _ -> count(collection);
            case AffectedRows.WithValue some -> count(collection, match("$or", some.columns()));
            case AffectedRows.WithoutValue none -> count(collection, match("$nor", List.of(none.column())));
            case AffectedRows.Unfit unfit -> unfit(collection, unfit.conversion());
            case AffectedRows.Duplicated same -> duplicated(collection, same.columns());
            case AffectedRows.Orphaned(TableName _, Join join) -> orphaned(collection, join);
        };
    }

    /** The values are judged here, by the code that judges every write. */
    private long unfit(String collection, Conversion conversion) {
        ValueConversion values = new ValueConversion(conversion);
        AtomicLong unfit = new AtomicLong();
        commands.scan(
                collection,
                present(conversion.to().name()),
                page -> unfit.addAndGet(
                        page.stream().filter(row -> !values.accepts(row)).count()));
        return unfit.get();
    }

    private long duplicated(String collection, List<String> columns) {
        Document key = new Document();
        columns.forEach(column -> key.put("c" + key.size(), "$" + MongoNames.field(column)));
        List<Document> pipeline = List.of(
                match("$and", columns),
                new Document("$group", Queries.byId(key).append("rows", new Document("$sum", 1))),
                new Document("$match", new Document("rows", new Document("$gt", 1))),
                new Document("$group", Queries.byId(0).append("rows", new Document("$sum", "$rows"))));
        return commands.aggregate(collection, pipeline).await().stream()
                .mapToLong(total -> total.get("rows", Number.class).longValue())
                .sum();
    }

    /** The target is held, or a row could go between this count and the commit. A copy of it needs its key's index first. */
    private long orphaned(String collection, Join join) {
        Document referring = match("$and", List.of(join.from().name()));
        if (count(collection, referring, new Document("$limit", 1)) == 0) {
            return 0;
        }
        CollectionDraft target = drafts.alter(join.target());
        MongoIndexes.build(commands, target.rows(), target.shape().withIndexes(Stream.empty()));
        Document lookup = new Document("from", target.rows())
                .append("localField", MongoNames.field(join.from()))
                .append("foreignField", MongoNames.field(join.to()))
                .append("pipeline", List.of(Queries.keeping(List.of())))
                .append("as", "%target");
        return count(
                collection,
                referring,
                new Document("$lookup", lookup),
                new Document("$match", new Document("%target", new Document("$size", 0))));
    }

    private long count(String collection, Document... stages) {
        return commands.count(collection, List.of(stages)).await();
    }

    /** A stage that joins, by the operator, whether each column has a value. */
    private static Document match(String operator, List<String> columns) {
        return new Document(
                "$match",
                new Document(
                        operator, columns.stream().map(DocumentCounter::present).toList()));
    }

    private static Document present(String column) {
        return new Document(MongoNames.field(column), new Document("$exists", true));
    }
}
