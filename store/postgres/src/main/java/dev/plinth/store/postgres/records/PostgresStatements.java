package dev.plinth.store.postgres.records;

import dev.plinth.core.time.Deadline;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresStatementSql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** Each statement is vetted as the body of a temporary function, which PostgreSQL stores as a parse tree. */
final class PostgresStatements implements SqlStatements {
    private static final String BEGIN = "BEGIN; SET LOCAL standard_conforming_strings = on";
    private static final String TREE =
            "SELECT prosqlbody::text FROM pg_proc WHERE proname = 'plinth_statement' AND pronamespace = pg_my_temp_schema()";

    private final PostgresConnections connections;
    private final PostgresNames names;
    private final SqlVetting vetting = new SqlVetting(SqlStatements::refusal);

    PostgresStatements(PostgresConnections connections, PostgresNames names) {
        this.connections = connections;
        this.names = names;
    }

    /** Planning finds what parsing does not, such as a write to a system table. */
    @Override
    public void vet(List<SqlView> statements) {
        forEachVetted(statements, (session, text) -> execute(session, "EXPLAIN " + text));
    }

    @Override
    public List<Long> run(List<SqlView> statements, Duration timeout) {
        Deadline deadline = Deadline.in(timeout);
        return forEachVetted(statements, (session, text) -> {
            long left = deadline.remaining().toMillis();
            session.allowStatementsOf(timeout);
            session.run("SET LOCAL statement_timeout = " + Math.max(1, left));
            return execute(session, text);
        });
    }

    private List<Long> forEachVetted(List<SqlView> statements, BiFunction<SqlSession, String, Long> work) {
        List<SqlView.Source> sources = List.copyOf(statements.stream()
                .flatMap(statement -> statement.sources().stream())
                .collect(Collectors.toMap(source -> ViewText.fold(source.name()), source -> source, (one, _) -> one))
                .values());
        List<String> views =
                sources.stream().map(source -> ViewText.fold(source.name())).toList();
        return connections.inTransaction(BEGIN, session -> {
            sources.forEach(source -> session.run(PostgresStatementSql.createView(names, source)));
            statements.forEach(statement -> vet(session, statement, views));
            List<Long> rows = statements.stream()
                    .map(statement -> work.apply(session, PostgresStatementSql.text(statement)))
                    .toList();
            sources.forEach(source -> session.run(PostgresStatementSql.dropView(source)));
            return rows;
        });
    }

    private void vet(SqlSession session, SqlView statement, List<String> views) {
        vetting.refuseSqliteFunctions(statement.text().significant());
        // The extended protocol takes exactly one statement.
        session.connection()
                .preparedQuery("CREATE FUNCTION pg_temp.plinth_statement() RETURNS void LANGUAGE sql BEGIN ATOMIC "
                        + PostgresStatementSql.text(statement) + "; END")
                .execute()
                .recover(PostgresStatements::failed)
                .await();
        vetting.requireHarmless(session, TREE, views);
        session.run("DROP FUNCTION pg_temp.plinth_statement()");
    }

    /** The rows of a result are counted, and not kept. */
    private static long execute(SqlSession session, String text) {
        return session.connection()
                .query(text)
                .collecting(Collectors.counting())
                .execute()
                .recover(PostgresStatements::failed)
                .await()
                .rowCount();
    }

    private static <T> Future<T> failed(Throwable failure) {
        if (!(failure instanceof PgException refused)
                || refused.getSqlState().matches("(08|53|57P).*|" + PostgresErrors.READ_ONLY)) {
            return PostgresErrors.failed(failure);
        }
        return Future.failedFuture(
                refused.getSqlState().equals("57014")
                        ? StoreErrors.cronTimeout()
                        : SqlStatements.refusal("was refused by the database: " + refused.getErrorMessage()));
    }
}
