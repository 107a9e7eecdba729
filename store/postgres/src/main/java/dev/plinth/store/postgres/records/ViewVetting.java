package dev.plinth.store.postgres.records;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresTypes;
import dev.plinth.store.postgres.sql.PostgresViewSql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Saves a view's SQL as a temporary view, to vet its parse tree and to learn its columns. */
final class ViewVetting {
    private static final String TREE =
            "SELECT ev_action::text FROM pg_rewrite WHERE ev_class = 'pg_temp.plinth_view'::regclass";

    private static final String COLUMNS = """
            SELECT attname::text, typname::text, typcategory = 'A' FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
            WHERE attrelid = 'pg_temp.plinth_view'::regclass AND attnum > 0 ORDER BY attnum""";

    private ViewVetting() {}

    static List<Column> describe(SqlSession session, PostgresNames names, SqlView view) {
        SqlVetting vetting = new SqlVetting(ViewText::refusal);
        vetting.refuseSqliteFunctions(view.text().significant());
        // The extended protocol takes exactly one statement.
        session.connection()
                .preparedQuery("CREATE TEMPORARY VIEW plinth_view AS " + PostgresViewSql.overEmptySources(names, view))
                .execute()
                .recover(failure -> failure instanceof PgException refused
                                && !refused.getSqlState().equals(PostgresErrors.READ_ONLY)
                        ? Future.failedFuture(explain(refused))
                        : PostgresErrors.failed(failure))
                .await();
        vetting.requireHarmless(session, TREE, List.of("plinth_view"));
        List<Column> columns = new ArrayList<>();
        session.run(COLUMNS)
                .forEach(row -> columns.add(Column.plain(
                        -2 - columns.size(),
                        view.spelling(row.getString(0)),
                        row.getBoolean(2) ? ColumnType.JSON : type(row.getString(1)))));
        session.run("DROP VIEW pg_temp.plinth_view");
        return columns;
    }

    private static PlinthException explain(PgException refused) {
        return Set.of("42P01", "42703").contains(refused.getSqlState())
                ? ErrorCode.UNKNOWN_FIELD.because(
                        "The view's SQL names something missing: " + refused.getErrorMessage() + ".")
                : ViewText.refusal("is not valid: " + refused.getErrorMessage());
    }

    /** Any other type is cast to text. */
    private static ColumnType type(String name) {
        return requireNonNullElse(PostgresTypes.servedAs(name), ColumnType.TEXT);
    }
}
