package dev.plinth.store.postgres.records;

import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.view.ViewText;
import io.vertx.sqlclient.Row;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Decides what an admin's SQL may do from PostgreSQL's own reading of it, so that no second parser can be fooled: a
 * stored parse tree lists every table and function that the SQL resolved to.
 */
record SqlVetting(ViewText.Refusal refusal) {
    private static final String TABLES = """
            SELECT pg_class.oid::regclass::text, relname::text, relnamespace = pg_my_temp_schema()
            FROM regexp_matches((%s), ':relid (\\d+)', 'g') AS found, pg_class WHERE pg_class.oid = found[1]::oid""";

    /** An immutable function depends on its arguments alone; aggregates and the built-in operators do too, or on the clock. */
    private static final String DOUBTFUL_FUNCTIONS = """
            SELECT proname::text, pronamespace = 'pg_catalog'::regnamespace
            FROM regexp_matches((%s), ':(funcid|aggfnoid|winfnoid|opfuncid|tsmhandler) (\\d+)', 'g') AS found, pg_proc
            WHERE pg_proc.oid = found[2]::oid
              AND NOT (pronamespace = 'pg_catalog'::regnamespace AND proname NOT LIKE 'pg\\_%%' AND (provolatile = 'i' OR found[1] <> 'funcid'))""";

    /** Not immutable, but only because they read the clock, the time zone or a format setting, or draw at random. */
    private static final Pattern HARMLESS = Pattern.compile(
            "now|(gen_)?random(_uuid)?|age|extract|overlaps|timezone|generate_series|concat(_ws)?|format|length|money"
                    + "|(clock|statement|transaction)_timestamp|date(_\\w+)?|(make_)?time(stamp)?(tz)?|array_to_\\w+|row_to_json|jsonb?_build_\\w+|jsonb_path_\\w+"
                    + "|to_(char|date|number|timestamp|jsonb?|tsvector|tsquery)|(plain|phrase|websearch_)to_tsquery|ts_headline");

    private static final Map<String, String> SQLITE_FUNCTIONS = Map.of(
            "strftime", "to_char(time, 'YYYY-MM-DD') or date_trunc('month', time)",
            "datetime", "now(), or now() - interval '7 days'",
            "julianday", "the difference of two dates, or extract(epoch FROM time)",
            "ifnull", "coalesce(a, b)",
            "group_concat", "string_agg(text, ',')");

    /**
     * Refuses a tree that reaches any other table, or a function that looks outside its arguments.
     *
     * @param tree a query that gives the parse tree as text
     * @param views the temporary views that it may name
     */
    void requireHarmless(SqlSession session, String tree, List<String> views) {
        for (Row table : session.run(TABLES.formatted(tree))) {
            if (!table.getBoolean(2) || !views.contains(table.getString(1))) {
                throw refusal.because("reads " + table.getString(0)
                        + ", but may name only this database's tables, without a schema, and _users");
            }
        }
        for (Row function : session.run(DOUBTFUL_FUNCTIONS.formatted(tree))) {
            if (!function.getBoolean(1)
                    || !HARMLESS.matcher(function.getString(0)).matches()) {
                throw refusal.because("calls " + function.getString(0)
                        + "(), but may call only built-in functions that work on their arguments alone");
            }
        }
    }

    void refuseSqliteFunctions(List<ViewText.Token> tokens) {
        for (int index = 1; index < tokens.size(); index++) {
            String name = ViewText.fold(tokens.get(index - 1).text());
            if (tokens.get(index).is("(") && SQLITE_FUNCTIONS.containsKey(name)) {
                throw refusal.because(
                        "calls SQLite's " + name + "(); in PostgreSQL write " + SQLITE_FUNCTIONS.get(name));
            }
        }
    }
}
