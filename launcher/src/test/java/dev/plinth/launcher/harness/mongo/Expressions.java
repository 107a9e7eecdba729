package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.backend.Missing;
import de.bwaldvogel.mongo.backend.Utils;
import de.bwaldvogel.mongo.bson.Decimal128;
import de.bwaldvogel.mongo.bson.Document;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;

/** The expressions of {@code $expr} that mongo-java-server lacks, as MongoDB's manual defines them. */
record Expressions(Document root, Object variable) {
    static Object evaluate(Object expression, Document document) {
        return new Expressions(document, Missing.getInstance()).of(expression);
    }

    private Object of(Object expression) {
        return switch (expression) {
            case String path
            when path.startsWith("$$") ->
                path.contains(".") ? field(variable, path.substring(path.indexOf('.') + 1)) : variable;
            case String path when path.startsWith("$") -> field(root, path.substring(1));
            case List<?> items -> items.stream().map(this::of).toList();
            case Document call ->
                call(call.keySet().iterator().next(), call.values().iterator().next());
            case null, default -> expression;
        };
    }

    private Object call(String operator, Object given) {
        List<?> arguments = given instanceof List<?> list ? list : Collections.singletonList(given);
        IntFunction<Object> argument = index -> of(arguments.get(index));
        return switch (operator) {
            case "$literal" -> given;
            case "$let" -> let((Document) given);
            case "$cond" -> argument.apply(Utils.isTrue(argument.apply(0)) ? 1 : 2);
            case "$ifNull" -> argument.apply(Missing.isNullOrMissing(argument.apply(0)) ? 1 : 0);
            case "$isArray" -> argument.apply(0) instanceof List;
            case "$isNumber" -> argument.apply(0) instanceof Number;
            case "$type" -> argument.apply(0) instanceof Missing ? "missing" : Utils.describeType(argument.apply(0));
            case "$arrayElemAt" -> item((List<?>) argument.apply(0), (Integer) argument.apply(1));
            case "$in" -> contains((List<?>) argument.apply(1), argument.apply(0));
            case "$toDecimal" -> argument.apply(0) instanceof Number number ? Decimal128.fromNumber(number) : null;
            case "$regexMatch" ->
                Pattern.compile("(?" + ((Document) given).get("options") + ")" + ((Document) given).get("regex"))
                        .matcher((String) of(((Document) given).get("input")))
                        .find();
            default -> BsonOrder.holds(operator, BsonOrder.compare(argument.apply(0), argument.apply(1)));
        };
    }

    private Object let(Document let) {
        return new Expressions(
                        root,
                        of(((Document) let.get("vars")).values().iterator().next()))
                .of(let.get("in"));
    }

    private static Object field(Object subject, String path) {
        return subject instanceof Document document ? BsonOrder.at(document, path) : Missing.getInstance();
    }

    private static Object item(List<?> items, int index) {
        return index < items.size() ? items.get(index) : Missing.getInstance();
    }

    private static boolean contains(List<?> items, Object value) {
        return !(value instanceof Missing) && items.stream().anyMatch(item -> BsonOrder.compare(item, value) == 0);
    }
}
