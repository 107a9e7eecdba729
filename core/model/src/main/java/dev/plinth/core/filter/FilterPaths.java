package dev.plinth.core.filter;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Visits and respells the field paths of a filter in either form, leaving the rest as its author wrote it. */
public final class FilterPaths {
    private static final String NAME = "(?:`(?:[^`]++|``)*+`|\\p{javaUnicodeIdentifierPart}++)";

    /** Quoted text, a number, or a path with the {@code @} of a variable. */
    private static final Pattern TOKEN = Pattern.compile(
            "'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|\\d[\\w.]*+|(?<at>@\\s*+)?(?<path>" + NAME + "(?:\\."
                    + NAME + ")*+)",
            Pattern.DOTALL);

    private static final Pattern CONNECTIVE = Pattern.compile("[_$](and|or|not|some|every|none)");

    private final UnaryOperator<List<String>> fields;
    private final Function<Operand.Variable, List<String>> variables;

    private FilterPaths(UnaryOperator<List<String>> fields, Function<Operand.Variable, List<String>> variables) {
        this.fields = fields;
        this.variables = variables;
    }

    /**
     * Each function gives a path of the same length as the one that it is given.
     *
     * @param filter one that parses
     * @param fields may be given a path that ends in what is no field, such as an operator
     */
    public static String respell(
            String filter, UnaryOperator<List<String>> fields, Function<Operand.Variable, List<String>> variables) {
        FilterPaths paths = new FilterPaths(fields, variables);
        if (!filter.stripLeading().startsWith("{")) {
            return TOKEN.matcher(filter).replaceAll(token -> Matcher.quoteReplacement(paths.token(token)));
        }
        JsonNode before = Json.read(filter);
        JsonNode after = paths.json(before, List.of());
        return after.equals(before) ? filter : after.toString();
    }

    private String token(MatchResult token) {
        String spelled = token.group("path");
        if (spelled == null || PathSyntax.isKeyword(spelled)) {
            return token.group();
        }
        if (token.group("at") != null) {
            return variable("@" + spelled);
        }
        List<String> path = PathSyntax.path(spelled);
        List<String> respelled = fields.apply(path);
        return respelled.equals(path) ? spelled : PathSyntax.spell(respelled);
    }

    private String variable(String text) {
        if (!text.startsWith("@request.")) {
            return text;
        }
        return Operand.Variable.of(PathSyntax.path(text.substring(1)))
                .map(variable -> {
                    List<String> path = variables.apply(variable);
                    return path.equals(variable.path())
                            ? text
                            : new Operand.Variable(variable.source(), path).spelling();
                })
                .orElse(text);
    }

    private JsonNode json(JsonNode node, List<String> above) {
        if (node.isTextual()) {
            return TextNode.valueOf(variable(node.textValue()));
        }
        if (node.isArray()) {
            return Json.array()
                    .addAll(node.valueStream().map(item -> json(item, above)).toList());
        }
        if (!node.isObject()) {
            return node;
        }
        ObjectNode respelled = Json.object();
        node.forEachEntry((key, value) -> {
            if (CONNECTIVE.matcher(key).matches() || key.startsWith("@request.")) {
                respelled.set(variable(key), json(value, above));
            } else {
                List<String> path = Stream.concat(above.stream(), PathSyntax.path(key).stream())
                        .toList();
                List<String> names = fields.apply(path).subList(above.size(), path.size());
                respelled.set(names.equals(PathSyntax.path(key)) ? key : PathSyntax.spell(names), json(value, path));
            }
        });
        return respelled;
    }
}
