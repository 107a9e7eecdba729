package dev.plinth.store.postgres.records;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.connection.Session;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.ViewSql;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides what a view's SQL may do from PostgreSQL's own reading of it, so that no second parser can be fooled. The SQL
 * is saved as a temporary view, whose parse tree lists every table and function that it resolved to.
 */
final class ViewVetting {
    private static final String TABLES = """
            SELECT found[1]::oid::regclass::text FROM pg_rewrite, regexp_matches(ev_action::text, ':relid (\\d+)', 'g') AS found
            WHERE ev_class = 'pg_temp.plinth_view'::regclass AND found[1]::oid NOT IN (0, ev_class)""";

    /** An immutable function depends on its arguments alone; aggregates and the built-in operators do too, or on the clock. */
    private static final String DOUBTFUL_FUNCTIONS = """
            SELECT proname::text, pronamespace = 'pg_catalog'::regnamespace
            FROM pg_rewrite, regexp_matches(ev_action::text, ':(funcid|aggfnoid|winfnoid|opfuncid|tsmhandler) (\\d+)', 'g') AS found, pg_proc
            WHERE ev_class = 'pg_temp.plinth_view'::regclass AND pg_proc.oid = found[2]::oid
              AND NOT (pronamespace = 'pg_catalog'::regnamespace AND proname NOT LIKE 'pg\\_%' AND (provolatile = 'i' OR found[1] <> 'funcid'))""";

    private static final String COLUMNS = """
            SELECT attname::text, typname::text, typcategory = 'A' FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
            WHERE attrelid = 'pg_temp.plinth_view'::regclass AND attnum > 0 ORDER BY attnum""";

    /** Not immutable, but only because they read the clock, the time zone or a format setting. */
    private static final Pattern HARMLESS = Pattern.compile(
            "now|random|age|extract|overlaps|timezone|generate_series|concat(_ws)?|format|length|money"
                    + "|(clock|statement|transaction)_timestamp|date(_\\w+)?|(make_)?time(stamp)?(tz)?|array_to_\\w+|row_to_json|jsonb?_build_\\w+|jsonb_path_\\w+"
                    + "|to_(char|date|number|timestamp|jsonb?|tsvector|tsquery)|(plain|phrase|websearch_)to_tsquery|ts_headline");

    private static final Map<String, String> SQLITE_FUNCTIONS = Map.of(
            "strftime", "to_char(time, 'YYYY-MM-DD') or date_trunc('month', time)",
            "datetime", "now(), or now() - interval '7 days'",
            "julianday", "the difference of two dates, or extract(epoch FROM time)",
            "ifnull", "coalesce(a, b)",
            "group_concat", "string_agg(text, ',')");

    private ViewVetting() {}

    static List<Column> describe(Session session, PostgresNames names, SqlView view) {
        refuseSqliteFunctions(view.text().significant());
        // The extended protocol takes exactly one statement.
        session.connection()
                .preparedQuery("CREATE TEMPORARY VIEW plinth_view AS " + ViewSql.overEmptySources(names, view))
                .execute()
                .recover(failure -> failure instanceof PgException refused
                        ? Future.failedFuture(explain(refused))
                        : PostgresErrors.failed(failure))
                .await();
        RowSet<Row> tables = session.run(TABLES);
        if (tables.size() > 0) {
            throw ViewText.refusal("reads " + tables.iterator().next().getString(0)
                    + ", but may name only this database's tables, without a schema, and _users");
        }
        for (Row function : session.run(DOUBTFUL_FUNCTIONS)) {
            if (!function.getBoolean(1)
                    || !HARMLESS.matcher(function.getString(0)).matches()) {
                throw ViewText.refusal("calls " + function.getString(0)
                        + "(), but may call only built-in functions that work on their arguments alone");
            }
        }
        List<Column> columns = new ArrayList<>();
        session.run(COLUMNS)
                .forEach(row -> columns.add(Column.plain(
                        -2 - columns.size(),
                        spelling(view, row.getString(0)),
                        row.getBoolean(2) ? ColumnType.JSON : type(row.getString(1)))));
        session.run("DROP VIEW pg_temp.plinth_view");
        return columns;
    }

    private static void refuseSqliteFunctions(List<ViewText.Token> tokens) {
        for (int index = 1; index < tokens.size(); index++) {
            String name = ViewText.fold(tokens.get(index - 1).text());
            if (tokens.get(index).is("(") && SQLITE_FUNCTIONS.containsKey(name)) {
                throw ViewText.refusal(
                        "calls SQLite's " + name + "(); in PostgreSQL write " + SQLITE_FUNCTIONS.get(name));
            }
        }
    }

    private static PlinthException explain(PgException refused) {
        return Set.of("42P01", "42703").contains(refused.getSqlState())
                ? ErrorCode.UNKNOWN_FIELD.because(
                        "The view's SQL names something missing: " + refused.getErrorMessage() + ".")
                : ViewText.refusal("is not valid: " + refused.getErrorMessage());
    }

    /** A result column is spelled as its alias was written, or else as the table spells it. */
    private static String spelling(SqlView view, String folded) {
        List<ViewText.Token> tokens = view.text().significant();
        Stream<String> aliases = IntStream.range(1, tokens.size())
                .filter(index -> tokens.get(index - 1).is("as"))
                .mapToObj(index -> tokens.get(index).text());
        Stream<String> fields = view.sources().stream()
                .flatMap(source -> source.fields().stream())
                .map(SqlView.Field::name);
        Stream<String> others =
                tokens.stream().map(ViewText.Token::text).filter(text -> !text.equals(text.toUpperCase(Locale.ROOT)));
        return Stream.of(aliases, fields, others)
                .flatMap(names -> names)
                .filter(name -> ViewText.fold(name).equals(folded))
                .findFirst()
                .orElse(folded);
    }

    private static ColumnType type(String name) {
        return switch (name) {
            case "int2", "int4" -> ColumnType.INT;
            case "int8" -> ColumnType.BIGINT;
            case "float4", "float8" -> ColumnType.FLOAT;
            case "numeric" -> ColumnType.DECIMAL;
            case "bool" -> ColumnType.BOOLEAN;
            case "uuid" -> ColumnType.UUID;
            case "date" -> ColumnType.DATE;
            case "timestamp", "timestamptz" -> ColumnType.DATETIME;
            case "json", "jsonb" -> ColumnType.JSON;
            default -> ColumnType.TEXT;
        };
    }
}
