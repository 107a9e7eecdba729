package dev.plinth.launcher.harness.mongo;

import static org.assertj.core.api.Assertions.assertThat;

import de.bwaldvogel.mongo.backend.Missing;
import de.bwaldvogel.mongo.backend.aggregation.Aggregation;
import de.bwaldvogel.mongo.backend.aggregation.Expression;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.oplog.NoopOplog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Runs pipelines by mongo-java-server's stages, but for those that it lacks or that must compare as MongoDB does. */
record Pipelines(StandInDatabase database) {
    List<Document> run(String collection, Object pipeline) {
        List<Document> stages = Aggregation.parse(pipeline);
        Document first = stages.isEmpty() ? null : (Document) stages.getFirst().get("$match");
        return first == null
                ? compile(stages).apply(find(collection, new Document())).toList()
                : compile(stages.subList(1, stages.size()))
                        .apply(find(collection, first))
                        .toList();
    }

    private Stream<Document> find(String collection, Document query) {
        return database.resolveCollection(collection, false) instanceof StandInCollection found
                ? found.find(query).map(Document::clone)
                : Stream.empty();
    }

    private Function<Stream<Document>, Stream<Document>> compile(List<Document> stages) {
        return stages.stream().map(this::stage).reduce(Function.identity(), Function::andThen);
    }

    private Function<Stream<Document>, Stream<Document>> stage(Document stage) {
        String name = stage.keySet().iterator().next();
        if (!(stage.get(name) instanceof Document given)) {
            return stock(stage);
        }
        return switch (name) {
            case "$match" -> {
                Predicate<Document> test = Matching.of(given);
                yield documents -> documents.filter(test);
            }
            case "$sort" -> documents -> documents.sorted(BsonOrder.by(given));
            case "$lookup" -> lookUp(given);
            case "$setWindowFields" -> documents -> runningCount(documents, given);
            case "$group" -> given.get("_id") instanceof Document key ? groupBy(key, given) : group(given);
            default -> stock(stage);
        };
    }

    private Function<Stream<Document>, Stream<Document>> stock(Document stage) {
        return Aggregation.fromPipeline(List.of(stage), _ -> database, database, null, NoopOplog.get())
                ::runStagesAsStream;
    }

    /** With both fields and a pipeline, as MongoDB has allowed since 5.0. An absent field joins as null. */
    private Function<Stream<Document>, Stream<Document>> lookUp(Document lookup) {
        Function<Stream<Document>, Stream<Document>> rest = compile(Aggregation.parse(lookup.get("pipeline")));
        return documents -> documents.map(document -> {
            Document joined = new Document(
                    (String) lookup.get("foreignField"), new Document("$eq", document.get(lookup.get("localField"))));
            return document.append(
                    (String) lookup.get("as"),
                    rest.apply(find((String) lookup.get("from"), joined)).toList());
        });
    }

    /** Only the one window function that Plinth uses. */
    private static Stream<Document> runningCount(Stream<Document> documents, Document window) {
        Map.Entry<String, Object> output =
                ((Document) window.get("output")).entrySet().iterator().next();
        assertThat(output.getValue())
                .isEqualTo(new Document("$sum", 1)
                        .append("window", new Document("documents", List.of("unbounded", "current"))));
        Map<Object, Integer> counts = new TreeMap<>(BsonOrder::compare);
        return documents
                .sorted(BsonOrder.by((Document) window.get("sortBy")))
                .map(document -> document.append(
                        output.getKey(),
                        counts.merge(Expressions.evaluate(window.get("partitionBy"), document), 1, Integer::sum)));
    }

    /** mongo-java-server would evaluate a key twice, and so take a text that starts with a dollar for a path. */
    private Function<Stream<Document>, Stream<Document>> groupBy(Document key, Document group) {
        Function<Stream<Document>, Stream<Document>> total = group(group.append("_id", null));
        return documents -> {
            Map<Document, List<Document>> groups = new TreeMap<>(BsonOrder::compare);
            documents.forEach(document -> {
                Document value = new Document();
                key.forEach((name, part) -> value.put(name, Expression.evaluateDocument(part, document)));
                value.values().removeIf(Missing.class::isInstance);
                groups.computeIfAbsent(value, _ -> new ArrayList<>()).add(document);
            });
            return groups.entrySet().stream()
                    .flatMap(
                            each -> total.apply(each.getValue().stream()).map(row -> row.append("_id", each.getKey())));
        };
    }

    /** Each {@code $toDecimal} is worked out beforehand, into a field. */
    private Function<Stream<Document>, Stream<Document>> group(Document group) {
        Document decimals = new Document();
        group.forEach((field, accumulator) -> {
            if (accumulator instanceof Document call
                    && call.get("$sum") instanceof Document term
                    && term.containsKey("$toDecimal")) {
                decimals.put("%" + field, term);
                call.put("$sum", "$%" + field);
            }
        });
        return stock(new Document("$group", group))
                .compose(documents -> documents.map(document -> {
                    decimals.forEach((field, term) -> document.put(field, Expressions.evaluate(term, document)));
                    return document;
                }));
    }
}
