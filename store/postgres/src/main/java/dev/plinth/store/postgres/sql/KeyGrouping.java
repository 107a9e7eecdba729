package dev.plinth.store.postgres.sql;

import dev.plinth.core.schema.Column;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText.Kind;
import dev.plinth.store.view.ViewText.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * {@code GROUP BY p.id} lets a query select any column of a real table {@code p}, but a view's sources are subqueries,
 * whose keys PostgreSQL does not know. So wherever a source's key is grouped by, its other columns are added.
 */
final class KeyGrouping {
    private static final Set<String> AFTER_GROUP_BY =
            Set.of("having", "window", "order", "limit", "offset", "fetch", "union", "intersect", "except", ")");
    private static final Set<String> NOT_ALIASES =
            Set.of("on", "using", "join", "left", "right", "full", "inner", "cross", "natural", "where", "group");

    private final SqlView view;
    private final List<Token> tokens;

    /** What one level of parentheses has met so far. */
    private static final class Level {
        final Map<String, SqlView.Source> byAlias = new LinkedHashMap<>();
        boolean inFrom;
        boolean inGroupBy;
        final List<Token> item = new ArrayList<>();
    }

    KeyGrouping(SqlView view) {
        this.view = view;
        this.tokens = view.text().tokens();
    }

    List<Token> completed() {
        List<Token> result = new ArrayList<>();
        Deque<Level> levels = new ArrayDeque<>(List.of(new Level()));
        Token previous = new Token(Kind.SPACE, "");
        for (int index = 0; index < tokens.size(); index++) {
            Token token = tokens.get(index);
            if (token.kind() != Kind.SPACE) {
                follow(levels.element(), previous, index, result);
                if (token.is("(")) {
                    levels.push(new Level());
                } else if (token.is(")")) {
                    levels.pop();
                }
                previous = token;
            }
            result.add(token);
        }
        endItem(levels.element(), result);
        return result;
    }

    private void follow(Level level, Token previous, int index, List<Token> result) {
        Token token = tokens.get(index);
        if (level.inGroupBy && (token.is(",") || AFTER_GROUP_BY.stream().anyMatch(token::is))) {
            endItem(level, result);
            level.inGroupBy = token.is(",");
        } else if (level.inGroupBy) {
            level.item.add(token);
        } else if (token.is("by") && previous.is("group")) {
            level.inGroupBy = true;
        } else if (token.is("select")) {
            level.byAlias.clear();
            level.inFrom = false;
        } else if (token.is("from")) {
            level.inFrom = true;
        } else if (level.inFrom && (previous.is("from") || previous.is("join") || previous.is(","))) {
            view.sources().stream()
                    .filter(source -> token.names(source.name()))
                    .forEach(source -> level.byAlias.put(aliasAt(index), source));
        }
    }

    private String aliasAt(int index) {
        return tokens.stream()
                .skip(index + 1L)
                .filter(token -> token.kind() != Kind.SPACE && !token.is("as"))
                .findFirst()
                .filter(token -> token.isName() && NOT_ALIASES.stream().noneMatch(token::is))
                .orElse(tokens.get(index))
                .text();
    }

    /** An item is a key when it is {@code key} or {@code alias.key}. */
    private static void endItem(Level level, List<Token> result) {
        List<Token> item = level.item;
        level.byAlias.forEach((alias, source) -> {
            List<Column> key = source.table().key();
            boolean ofThisSource = item.size() == 1
                    || (item.size() == 3
                            && item.getFirst().names(alias)
                            && item.get(1).is("."));
            if (ofThisSource
                    && key.size() == 1
                    && item.getLast().names(key.getFirst().name())) {
                source.fields()
                        .forEach(field -> result.addAll(List.of(
                                new Token(Kind.OTHER, ","),
                                new Token(Kind.QUOTED_NAME, alias),
                                new Token(Kind.OTHER, "."),
                                new Token(Kind.QUOTED_NAME, field.name()),
                                new Token(Kind.SPACE, " "))));
            }
        });
        item.clear();
    }
}
