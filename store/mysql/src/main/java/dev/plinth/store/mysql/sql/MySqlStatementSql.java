package dev.plinth.store.mysql.sql;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.store.mysql.sql.AdminSqlText.Piece;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a cron job's statement. MySQL has no temporary views, so the table that it writes becomes the real one, and
 * every other becomes a subquery of what may be read. A name that is not taken for a table here finds none there.
 */
public final class MySqlStatementSql {
    private static final String[] ENDS_TABLES = {
        "select",
        "where",
        "set",
        "group",
        "having",
        "order",
        "limit",
        "window",
        "union",
        "except",
        "intersect",
        "duplicate"
    };
    private static final String[] NOT_ALIASES = {
        "on", "using", "join", "left", "right", "inner", "cross", "natural", "straight_join", "for", "lock", "returning"
    };

    private final MySqlNames names;
    private final SqlView statement;
    private final List<Piece> pieces;
    private final List<String> texts;
    private final int targetIndex;
    private final SqlView.@Nullable Source target;

    /** Refuses what {@link AdminSqlText} does, and a write to anything but a table of the job's database. */
    public MySqlStatementSql(MySqlNames names, SqlView statement) {
        this.names = names;
        this.statement = statement;
        this.pieces = AdminSqlText.vet(statement.text(), SqlStatements::refusal);
        this.texts = new ArrayList<>(pieces.stream().map(Piece::text).toList());
        this.targetIndex = findTarget();
        this.target = targetIndex < 0 ? null : writable(targetIndex);
        replaceSources();
        if (target != null) {
            replaceTarget(target);
        }
    }

    public String text() {
        return String.join("", texts);
    }

    /** The table that it writes, if it is no select. */
    public Optional<Table> target() {
        return Optional.ofNullable(target).map(SqlView.Source::table);
    }

    private int findTarget() {
        if (!is(0, "insert", "update", "delete")) {
            boolean writes = IntStream.range(0, pieces.size())
                    .anyMatch(index -> is(index, "update", "delete") && !is(index - 1, "for"));
            if (writes || is(0, "merge")) {
                throw SqlStatements.refusal("must begin with INSERT, UPDATE or DELETE to write on this database");
            }
            return -1;
        }
        int index = is(1, "ignore") ? 2 : 1;
        if (is(0, "delete") && !is(index, "from")) {
            throw SqlStatements.refusal("must begin with DELETE FROM, and name other tables in a subquery");
        }
        return is(index, "into", "from") ? index + 1 : index;
    }

    private SqlView.Source writable(int index) {
        SqlView.Source source = sourceAt(index)
                .filter(found -> !found.table().database().equals(Database.SYSTEM))
                .orElseThrow(() ->
                        SqlStatements.refusal("may write only this database's own tables, named without a schema"));
        for (Column column : source.table().columns()) {
            boolean hidden = source.fields().stream()
                    .noneMatch(field ->
                            field.column().equals(column) && field.readable().isTrue());
            if (hidden
                    && (omitsColumns(index)
                            || pieces.stream().anyMatch(piece -> piece.token().names(column.name())))) {
                throw SqlStatements.refusal("may not touch \"" + column.name() + "\", which is encrypted or a vector");
            }
        }
        return source;
    }

    private boolean omitsColumns(int index) {
        return is(0, "insert") && !is(index + 1, "set") && (!is(index + 1, "(") || is(index + 2, "select", "with"));
    }

    private void replaceSources() {
        BitSet amongTables = new BitSet();
        BitSet selecting = new BitSet();
        for (int index = 0; index < pieces.size(); index++) {
            int depth = pieces.get(index).depth();
            boolean inPlace = amongTables.get(depth) && is(index - 1, "from", "join", "straight_join", ",", "(");
            if (inPlace && index != targetIndex) {
                int at = index;
                sourceAt(index).ifPresent(source -> texts.set(at, " " + readable(source) + aliasUnlessGiven(at)));
            }
            if (is(index, "(")) {
                amongTables.set(depth + 1, inPlace);
                selecting.clear(depth + 1);
            } else if (is(index, ENDS_TABLES)) {
                amongTables.clear(depth);
                selecting.set(depth, is(index, "select"));
            } else if ((is(index, "from") && selecting.get(depth)) || (index == 0 && is(0, "update"))) {
                amongTables.set(depth);
            }
        }
    }

    private void replaceTarget(SqlView.Source source) {
        String table = names.table(source.table().tableName());
        texts.set(targetIndex, " " + table + (is(0, "update") ? aliasUnlessGiven(targetIndex) : ""));
        if (is(0, "delete")) {
            spellOutAlias(table);
        }
        boolean assigning = false;
        for (int index = 0; index < pieces.size(); index++) {
            Piece piece = pieces.get(index);
            assigning |=
                    is(0, "update") && piece.depth() == 0 && piece.is("set") && !is(index - 1, "character", "char");
            if (assigning
                    && piece.depth() == 0
                    && piece.qualifier() != null
                    && is(index - 1, "set", ",")
                    && is(index + 1, "=")) {
                texts.set(index, " " + piece.asColumn());
            }
        }
    }

    /** MariaDB allows no alias in a delete. */
    private void spellOutAlias(String table) {
        int last = hasAlias(targetIndex)
                ? Math.min(targetIndex + (is(targetIndex + 1, "as") ? 2 : 1), pieces.size() - 1)
                : targetIndex;
        String alias = pieces.get(last).token().text();
        IntStream.rangeClosed(targetIndex + 1, last).forEach(index -> texts.set(index, ""));
        boolean reused = pieces.stream()
                .skip(last + 1L)
                .anyMatch(piece -> piece.isPlainName() && piece.token().names(alias));
        for (int index = last + 1; index < pieces.size(); index++) {
            Piece piece = pieces.get(index);
            if (piece.qualifier() != null && piece.qualifier().names(alias)) {
                if (reused) {
                    throw SqlStatements.refusal("uses \"" + alias
                            + "\" for two things; give the table that it deletes from an alias of its own");
                }
                texts.set(
                        index,
                        " +" + table + "." + Sql.quoteFolded(piece.token().text()) + " ");
            }
        }
    }

    /** The limit keeps the server from merging the subquery, and so from writing through it. */
    private String readable(SqlView.Source source) {
        return source.fields().stream()
                .filter(field -> field.readable().isTrue())
                .map(field -> Sql.quote(field.column().name()) + " AS " + Sql.quoteFolded(field.name()))
                .collect(joining(
                        ", ",
                        "(SELECT ",
                        " FROM " + names.table(source.table().tableName())
                                + (target == null ? ")" : " LIMIT 9223372036854775807)")));
    }

    private String aliasUnlessGiven(int index) {
        return hasAlias(index)
                ? " "
                : " AS " + Sql.quoteFolded(pieces.get(index).token().text()) + " ";
    }

    private boolean hasAlias(int index) {
        return index + 1 < pieces.size()
                && pieces.get(index + 1).isPlainName()
                && !is(index + 1, ENDS_TABLES)
                && !is(index + 1, NOT_ALIASES);
    }

    private Optional<SqlView.Source> sourceAt(int index) {
        return statement.sources().stream()
                .filter(source -> index < pieces.size()
                        && pieces.get(index).isPlainName()
                        && pieces.get(index).token().names(source.name()))
                .findFirst();
    }

    private boolean is(int index, String... syntax) {
        return AdminSqlText.is(pieces, index, syntax);
    }
}
