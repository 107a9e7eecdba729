package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.MongoCollection;
import de.bwaldvogel.mongo.backend.Index;
import de.bwaldvogel.mongo.backend.IndexKey;
import de.bwaldvogel.mongo.backend.Missing;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.DuplicateKeyError;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An index that can be partial, and that serves queries on its first field. mongo-java-server's own do neither. */
final class OrderedIndex extends Index<Integer> {
    private final boolean unique;
    private final Predicate<Document> covers;
    private final NavigableMap<Object, Map<Object, Integer>> byFirstField = new TreeMap<>(BsonOrder::compare);
    private final Map<Object, Object> owners = new TreeMap<>(BsonOrder::compare);
    private final List<String> fields;

    /** It calls itself sparse, which is how mongo-java-server lets an index leave documents out. */
    OrderedIndex(String name, List<IndexKey> keys, boolean unique, Document partialFilter) {
        super(name, keys, true);
        this.unique = unique;
        this.covers = partialFilter == null ? null : Matching.of(partialFilter);
        this.fields = keys();
    }

    /** Empty when the index cannot narrow the search. */
    Optional<Stream<Integer>> candidates(String field, Document operators) {
        if (covers != null || !field.equals(fields.getFirst())) {
            return Optional.empty();
        }
        Stream<Map<Object, Integer>> found;
        if (operators.containsKey("$eq")) {
            found = Stream.ofNullable(byFirstField.get(operators.get("$eq")));
        } else if (operators.get("$in") instanceof List<?> values) {
            found = values.stream().map(byFirstField::get).filter(Objects::nonNull);
        } else if (operators.containsKey("$gt")) {
            found = byFirstField.tailMap(operators.get("$gt"), false).values().stream();
        } else {
            return Optional.empty();
        }
        return Optional.of(
                found.flatMap(positions -> positions.values().stream()).distinct());
    }

    /** What no other document may have. A first field that is an array gives one for each item. */
    List<Object> uniqueKeys(Document document) {
        if (!unique || document == null || !isCovered(document)) {
            return List.of();
        }
        return firstValues(document)
                .<Object>map(first -> Stream.concat(
                                Stream.of(first), fields.stream().skip(1).map(document::getOrMissing))
                        .toList())
                .toList();
    }

    @Override
    public void checkAdd(Document document, MongoCollection<Integer> collection) {
        if (uniqueKeys(document).stream().anyMatch(owners::containsKey)) {
            throw new DuplicateKeyError(collection, getName() + " dup key: { }");
        }
    }

    @Override
    public void checkUpdate(Document before, Document after, MongoCollection<Integer> collection) {
        if (uniqueKeys(after).stream()
                .map(owners::get)
                .anyMatch(owner -> owner != null && !owner.equals(before.get("_id")))) {
            throw new DuplicateKeyError(collection, getName() + " dup key: { }");
        }
    }

    @Override
    public void add(Document document, Integer position, MongoCollection<Integer> collection) {
        checkAdd(document, collection);
        uniqueKeys(document).forEach(key -> owners.put(key, document.get("_id")));
        firstValues(document)
                .forEach(value -> byFirstField
                        .computeIfAbsent(value, _ -> new LinkedHashMap<>())
                        .put(document.get("_id"), position));
    }

    @Override
    public Integer remove(Document document) {
        Integer position = getPosition(document);
        uniqueKeys(document).forEach(owners::remove);
        firstValues(document)
                .forEach(value -> byFirstField.computeIfPresent(value, (_, positions) -> {
                    positions.remove(document.get("_id"));
                    return positions.isEmpty() ? null : positions;
                }));
        return position;
    }

    @Override
    public void updateInPlace(Document before, Document after, Integer position, MongoCollection<Integer> collection) {
        remove(before);
        add(after, position, collection);
    }

    @Override
    public Integer getPosition(Document document) {
        return firstValues(document)
                .findFirst()
                .map(byFirstField::get)
                .map(positions -> positions.get(document.get("_id")))
                .orElse(null);
    }

    @Override
    public boolean canHandle(Document query) {
        return false;
    }

    @Override
    public Iterable<Integer> getPositions(Document query) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long getCount() {
        return byFirstField.size();
    }

    @Override
    public long getDataSize() {
        return 0;
    }

    @Override
    public void drop() {
        byFirstField.clear();
        owners.clear();
    }

    private boolean isCovered(Document document) {
        return covers == null || covers.test(document);
    }

    private Stream<?> firstValues(Document document) {
        Object value = document.getOrMissing(fields.getFirst());
        return value instanceof List<?> items
                ? items.stream()
                : Stream.of(value == null ? Missing.getInstance() : value);
    }
}
