package dev.plinth.e2e.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** One seeded table of awkward values with a relation to itself, and random filters over it in both spellings. */
final class RandomRows {
    static final int COUNT = 60;

    /** For each field, the JSON of values that rows hold and filters ask for. */
    static final Map<String, List<String>> VALUES = new TreeMap<>(Map.of(
            "n", List.of("-1", "0", "2", "9007199254740993"),
            "price", List.of("0.1", "0.10001", "-7", "12"),
            "ratio", List.of("0.1", "1e-7", "3"),
            "done", List.of("true", "false"),
            "at", List.of("\"2024-01-01\"", "\"2024-01-01T00:00:00.000001Z\"", "\"1969-07-20T20:17:00-05:00\""),
            "word",
                    Stream.of(
                                    "", "cat", "Cat ", "cât", "İzmir", "ИВАН", "иван", "ΟΔΟΣ", "οδός", "Łódź", "한글",
                                    "하", "50%", "a_b", "a\\", "it's", "😀", "ｚ")
                            .map(text -> TextNode.valueOf(text).toString())
                            .toList(),
            "doc.v", List.of("1", "1.0", "10", "\"1\"", "\"Éa\"", "true")));

    private static final Map<String, String> OPERATORS = Map.of(
            "=",
            "_eq",
            "!=",
            "_neq",
            ">",
            "_gt",
            ">=",
            "_gte",
            "<",
            "_lt",
            "<=",
            "_lte",
            "~",
            "_contains",
            "IN",
            "_in");

    /** One filter, written twice. */
    record Spellings(String text, String json) {}

    private RandomRows() {}

    /** @param rules more keys of the table's definition, each after a comma */
    static Tables table(String rules) {
        Tables tables = new Tables("""
                {"name": "rows", "indexes": [["n"]], "columns": [{"name": "n", "type": "bigint"}, {"name": "price", "type": "decimal"},
                   {"name": "ratio", "type": "float"}, {"name": "done", "type": "boolean"}, {"name": "at", "type": "datetime"},
                   {"name": "word", "type": "varchar"}, {"name": "doc", "type": "json"}],
                 "relations": [{"propertyName": "parent", "type": "many-to-one", "targetTable": "rows", "inversePropertyName": "children"}]
                """ + rules + "}");
        Random random = new Random(7);
        tables.insert(
                "rows",
                IntStream.range(0, COUNT)
                        .mapToObj(earlier -> row(random, earlier))
                        .toList());
        return tables;
    }

    static ObjectNode row(Random random, int possibleParents) {
        ObjectNode row = Json.object();
        VALUES.forEach((field, values) -> {
            JsonNode value = random.nextInt(5) == 0
                    ? NullNode.getInstance()
                    : Json.read(values.get(random.nextInt(values.size())));
            row.set(
                    field.equals("doc.v") ? "doc" : field,
                    field.equals("doc.v") ? Json.object().set("v", value) : value);
        });
        return row.put(
                "parent",
                possibleParents == 0 || random.nextInt(4) == 0
                        ? null
                        : (Integer) (1 + random.nextInt(possibleParents)));
    }

    static List<Long> matching(Client client, String filter) {
        return Tables.ids(client.get(Tables.records("rows"), "filter", filter, "perPage", COUNT, "fields", "id")
                .ok());
    }

    static Arbitrary<Spellings> filters() {
        return Arbitraries.lazyOf(
                RandomRows::comparisons,
                RandomRows::comparisons,
                RandomRows::comparisons,
                () -> filters()
                        .map(inner -> new Spellings("NOT (" + inner.text() + ")", "{\"_not\":" + inner.json() + "}")),
                () -> Combinators.combine(filters(), Arbitraries.of("and", "or"), filters())
                        .as((left, word, right) -> new Spellings(
                                "(" + left.text() + " " + word + " " + right.text() + ")",
                                "{\"_" + word + "\":[" + left.json() + "," + right.json() + "]}")));
    }

    static Arbitrary<String> sorts() {
        return Arbitraries.of(
                        "n",
                        "-n",
                        "word",
                        "-word",
                        "at",
                        "-price",
                        "ratio",
                        "done",
                        "parent.n",
                        "-parent.word",
                        "-parent",
                        "-id")
                .list()
                .ofMaxSize(3)
                .map(keys -> String.join(",", keys));
    }

    private static Arbitrary<Spellings> comparisons() {
        return Arbitraries.of(VALUES.keySet())
                .flatMap(field -> Combinators.combine(
                                Arbitraries.of("", "", "parent.", "children.", "parent.children."),
                                Arbitraries.of(new TreeSet<>(OPERATORS.keySet())),
                                Arbitraries.of(VALUES.get(field))
                                        .injectNull(0.1)
                                        .map(String::valueOf))
                        .filter((_, operator, value) -> fits(field, operator, value))
                        .as((path, operator, value) -> new Spellings(
                                path + field + " " + operator
                                        + (operator.equals("IN") ? " (" + value + ", null)" : " " + value),
                                "{\"" + path + field + "\":{\"" + OPERATORS.get(operator) + "\":"
                                        + (operator.equals("IN") ? "[" + value + ",null]" : value) + "}}")));
    }

    private static boolean fits(String field, String operator, String value) {
        boolean equality = List.of("=", "!=", "IN").contains(operator);
        boolean inJson = field.equals("doc.v");
        return equality
                || (!value.equals("null")
                        && (operator.equals("~") ? inJson || field.equals("word") : !(inJson && value.equals("true"))));
    }
}
