package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.backend.DefaultQueryMatcher;
import de.bwaldvogel.mongo.backend.Utils;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.BadValueException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Queries, compared in {@link BsonOrder}. Arrays, patterns and every other operator are left to mongo-java-server. */
final class Matching {
    private static final Set<String> COMPARISONS = Set.of("$eq", "$gt", "$gte", "$lt", "$lte");

    private Matching() {}

    static Predicate<Document> of(Document query) {
        return all(query.entrySet().stream()
                .map(term -> term(term.getKey(), term.getValue()))
                .toList());
    }

    /** The operators of a field's term, where a bare value is equality. */
    static Document operators(Object term) {
        return term instanceof Document given && given.keySet().stream().anyMatch(key -> key.startsWith("$"))
                ? given
                : new Document("$eq", term);
    }

    private static Predicate<Document> term(String key, Object value) {
        return switch (key) {
            case "$and" -> all(parts(value));
            case "$or" ->
                all(parts(value).stream().map(Predicate::negate).toList()).negate();
            case "$nor" -> all(parts(value).stream().map(Predicate::negate).toList());
            case "$expr" -> document -> Utils.isTrue(Expressions.evaluate(value, document));
            default -> field(key, value);
        };
    }

    private static Predicate<Document> field(String path, Object term) {
        Predicate<Document> stock = document -> new DefaultQueryMatcher().matches(document, new Document(path, term));
        Document operators = operators(term);
        if (!operators.keySet().stream()
                .allMatch(operator -> operator.equals("$in") || COMPARISONS.contains(operator))) {
            return stock;
        }
        Predicate<Object> own = all(operators.entrySet().stream()
                .map(test -> test(test.getKey(), test.getValue()))
                .toList());
        return document -> BsonOrder.at(document, path) instanceof List
                ? stock.test(document)
                : own.test(BsonOrder.at(document, path));
    }

    private static Predicate<Object> test(String operator, Object operand) {
        if (operator.equals("$in")) {
            Set<Object> values = new TreeSet<>(BsonOrder::compare);
            values.addAll((List<?>) operand);
            return values::contains;
        }
        return value ->
                BsonOrder.sameType(value, operand) && BsonOrder.holds(operator, BsonOrder.compare(value, operand));
    }

    private static List<Predicate<Document>> parts(Object list) {
        if (((List<?>) list).isEmpty()) {
            throw new BadValueException("$and/$or/$nor must be a nonempty array");
        }
        return ((List<?>) list).stream().map(part -> of((Document) part)).toList();
    }

    private static <T> Predicate<T> all(List<Predicate<T>> tests) {
        return subject -> tests.stream().allMatch(test -> test.test(subject));
    }
}
