package dev.plinth.store.mysql.sql;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import dev.plinth.store.view.ViewText.Token;
import io.vertx.sqlclient.desc.ColumnDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Types the columns of a view's result. To the server a boolean is a number, and a UUID or JSON is text; so a column
 * that is just a source's field takes that field's type, and one that is a call which builds JSON is JSON.
 */
public record ViewColumns(SqlView view) {
    private static final Pattern BUILDS_JSON =
            Pattern.compile("(?i)json_(array|object|extract|keys|merge|query|insert|remove|replace|set).*");

    public List<Column> of(List<ColumnDescriptor> described) {
        List<Column> columns = new ArrayList<>();
        for (ColumnDescriptor column : described) {
            ColumnType reported = MySqlTypes.reported(column);
            ColumnType type = meant(column.name())
                    .filter(meant -> carrier(meant) == reported)
                    .orElse(reported);
            columns.add(Column.plain(-2 - columns.size(), view.spelling(column.name()), type));
        }
        return columns;
    }

    private Optional<ColumnType> meant(String name) {
        List<Token> tokens = view.text().significant();
        return IntStream.range(2, tokens.size())
                .filter(index ->
                        tokens.get(index).names(name) && tokens.get(index - 1).is("as"))
                .mapToObj(index -> ofExpression(tokens, index - 2))
                .findFirst()
                .orElseGet(() -> ofField(name));
    }

    private Optional<ColumnType> ofExpression(List<Token> tokens, int last) {
        int first = last;
        if (tokens.get(last).is(")")) {
            for (int depth = 1; depth > 0; ) {
                first--;
                depth += tokens.get(first).is(")") ? 1 : tokens.get(first).is("(") ? -1 : 0;
            }
            return first > 0
                            && BUILDS_JSON.matcher(tokens.get(first - 1).text()).matches()
                    ? Optional.of(ColumnType.JSON)
                    : Optional.empty();
        }
        first -= last > 2 && tokens.get(last - 1).is(".") ? 2 : 0;
        boolean whole = first > 0 && Stream.of("select", "distinct", ",").anyMatch(tokens.get(first - 1)::is);
        return whole && tokens.get(last).isName() ? ofField(tokens.get(last).text()) : Optional.empty();
    }

    /** Empty when two sources disagree. */
    private Optional<ColumnType> ofField(String name) {
        List<ColumnType> types = view.sources().stream()
                .flatMap(source -> source.fields().stream())
                .filter(field -> ViewText.fold(field.name()).equals(ViewText.fold(name)))
                .map(field -> switch (field.asText()
                        ? ValueKind.TEXT
                        : field.column().storedKind()) {
                    case INTEGER, BOOLEAN -> field.column().type();
                    case UUID -> ColumnType.UUID;
                    case CHOICES, JSON -> ColumnType.JSON;
                    default -> ColumnType.TEXT;
                })
                .distinct()
                .toList();
        return types.size() == 1 ? Optional.of(types.getFirst()) : Optional.empty();
    }

    /** The type that the server reports for one of ours. */
    private static ColumnType carrier(ColumnType type) {
        return type.kind() == ValueKind.INTEGER || type == ColumnType.BOOLEAN ? ColumnType.BIGINT : ColumnType.TEXT;
    }
}
