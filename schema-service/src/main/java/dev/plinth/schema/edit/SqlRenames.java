package dev.plinth.schema.edit;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlView.Field;
import dev.plinth.store.view.SqlView.Source;
import dev.plinth.store.view.ViewText;
import dev.plinth.store.view.ViewText.Token;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * Carries renames into a view's SQL, wherever it is clear which table or column a word stands for. Where it is not,
 * the word stays, and the check that follows refuses the change.
 */
final class SqlRenames {
    private final List<Token> words;
    private final List<Source> sources;
    private final Catalog after;
    private final BiFunction<Long, String, String> fieldNames;
    private final Map<String, Source> qualifiers = new HashMap<>();

    private SqlRenames(SqlView view, Catalog after, BiFunction<Long, String, String> fieldNames) {
        this.words = view.text().significant();
        this.sources = view.sources();
        this.after = after;
        this.fieldNames = fieldNames;
        for (int index = 0; index < words.size(); index++) {
            int place = index;
            tableAt(place).ifPresent(source -> {
                qualifiers.put(ViewText.fold(source.name()), source);
                qualifiers.put(
                        ViewText.fold(word(word(place + 1).is("as") ? place + 2 : place + 1)
                                .text()),
                        source);
            });
        }
    }

    /** @param fieldNames gives the new name of a field from its table's id and its old name */
    static String follow(String sql, SqlView view, Catalog after, BiFunction<Long, String, String> fieldNames) {
        SqlRenames renames = new SqlRenames(view, after, fieldNames);
        StringBuilder result = new StringBuilder();
        boolean changed = false;
        int place = 0;
        for (Token token : view.text().tokens()) {
            Optional<String> renamed = token.kind() == ViewText.Kind.SPACE
                    ? Optional.empty()
                    : renames.newName(place++).filter(name -> !token.names(name));
            changed |= renamed.isPresent();
            result.append(
                    renamed.isPresent() || token.kind() == ViewText.Kind.QUOTED_NAME
                            ? '"' + renamed.orElse(token.text()).replace("\"", "\"\"") + '"'
                            : token.text());
        }
        return changed ? result.toString() : sql;
    }

    private Optional<String> newName(int place) {
        Token token = word(place);
        if (!token.isName()
                || word(place + 1).is("(")
                || word(place - 1).is("as")
                || word(place - 1).is(":")) {
            return Optional.empty();
        }
        if (word(place + 1).is(".")) {
            return named(token).flatMap(this::newTableName);
        }
        return tableAt(place).isPresent() ? tableAt(place).flatMap(this::newTableName) : newFieldName(place);
    }

    private Optional<String> newTableName(Source source) {
        Table table = source.table();
        return after.definition(table.id()).map(TableDefinition::name).filter(name -> !name.equals(table.name()));
    }

    private Optional<String> newFieldName(int place) {
        Source qualified = word(place - 1).is(".")
                ? qualifiers.get(ViewText.fold(word(place - 2).text()))
                : null;
        List<String> meanings = (qualified == null ? sources : List.of(qualified))
                .stream()
                        .flatMap(source -> fieldsNamed(source, word(place))
                                .map(name -> fieldNames.apply(source.table().id(), name)))
                        .distinct()
                        .toList();
        return meanings.size() == 1 ? Optional.of(meanings.getFirst()) : Optional.empty();
    }

    /** After a comma, a word that is both a table and a column is taken for the column. */
    private Optional<Source> tableAt(int place) {
        Token previous = word(place - 1);
        boolean listed = previous.is(",")
                && !word(place + 1).is(".")
                && sources.stream()
                        .allMatch(source ->
                                fieldsNamed(source, word(place)).findAny().isEmpty());
        return previous.is("from") || previous.is("join") || listed ? named(word(place)) : Optional.empty();
    }

    private Optional<Source> named(Token token) {
        return sources.stream().filter(source -> token.names(source.name())).findFirst();
    }

    private static Stream<String> fieldsNamed(Source source, Token token) {
        return source.fields().stream().map(Field::name).filter(token::names);
    }

    private Token word(int place) {
        return place >= 0 && place < words.size() ? words.get(place) : new Token(ViewText.Kind.SPACE, "");
    }
}
