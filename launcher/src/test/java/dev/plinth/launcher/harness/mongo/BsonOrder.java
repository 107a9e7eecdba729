package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.backend.Missing;
import de.bwaldvogel.mongo.backend.Utils;
import de.bwaldvogel.mongo.backend.ValueComparator;
import de.bwaldvogel.mongo.bson.Decimal128;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.bson.ObjectId;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** MongoDB's order of values. mongo-java-server's own rounds numbers of mixed types, and orders text by UTF-16 unit. */
final class BsonOrder {
    private BsonOrder() {}

    static int compare(Object left, Object right) {
        if (left instanceof Long one && right instanceof Long other) {
            return one.compareTo(other);
        }
        if (left instanceof ObjectId one && right instanceof ObjectId other) {
            return one.compareTo(other);
        }
        if (left instanceof Number one && right instanceof Number other) {
            return exact(one).compareTo(exact(other));
        }
        if (left instanceof String one && right instanceof String other) {
            return Values.compare(ValueKind.TEXT, one, other);
        }
        if (left instanceof List<?> one && right instanceof List<?> other) {
            for (int index = 0; index < Math.min(one.size(), other.size()); index++) {
                int order = compare(one.get(index), other.get(index));
                if (order != 0) {
                    return order;
                }
            }
            return Integer.compare(one.size(), other.size());
        }
        if (left instanceof Document one && right instanceof Document other) {
            return compare(pairs(one), pairs(other));
        }
        return ValueComparator.ascWithoutListHandling().compare(left, right);
    }

    /** A query compares only values of one type, where all numbers are one, and so are null and an absent field. */
    static boolean sameType(Object left, Object right) {
        return (Missing.isNullOrMissing(left) || Missing.isNullOrMissing(right))
                ? Missing.isNullOrMissing(left) && Missing.isNullOrMissing(right)
                : left.getClass() == right.getClass() || (left instanceof Number && right instanceof Number);
    }

    static boolean holds(String operator, int order) {
        return switch (operator) {
            case "$eq" -> order == 0;
            case "$gt" -> order > 0;
            case "$gte" -> order >= 0;
            case "$lt" -> order < 0;
            case "$lte" -> order <= 0;
            default -> throw new IllegalArgumentException(operator);
        };
    }

    static Comparator<Document> by(Document keys) {
        return keys.entrySet().stream()
                .map(key -> {
                    Comparator<Document> rising =
                            Comparator.comparing(document -> at(document, key.getKey()), BsonOrder::compare);
                    return ((Number) key.getValue()).intValue() > 0 ? rising : rising.reversed();
                })
                .reduce(Comparator::thenComparing)
                .orElseThrow();
    }

    static Object at(Document document, String path) {
        return path.indexOf('.') < 0 ? document.getOrMissing(path) : Utils.getSubdocumentValue(document, path);
    }

    private static BigDecimal exact(Number number) {
        return switch (number) {
            case Decimal128 decimal -> decimal.toBigDecimal();
            case Double binary -> new BigDecimal(binary);
            default -> BigDecimal.valueOf(number.longValue());
        };
    }

    private static List<?> pairs(Document document) {
        return document.entrySet().stream()
                .map(entry -> Arrays.asList(entry.getKey(), entry.getValue()))
                .toList();
    }
}
