package dev.plinth.store.view;

import dev.plinth.core.access.Access;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.time.Duration;
import java.util.List;

/**
 * Runs the SQL of cron jobs. Like a view's, it reaches only its sources and calls nothing that looks outside its
 * arguments; but it may write those sources that are not system tables. Its writes make no events. Both methods block.
 */
public interface SqlStatements {
    /** Refuses what {@link #run} would refuse before it began. */
    void vet(List<SqlView> statements);

    /** One transaction. Gives how many rows each statement wrote or selected. */
    List<Long> run(List<SqlView> statements, Duration timeout);

    /** Reads statements that are separated by semicolons. */
    static List<SqlView> parse(Access access, String database, String sql) {
        List<ViewText> statements = ViewText.statements(sql, SqlStatements::refusal);
        if (statements.isEmpty()
                || !statements.stream()
                        .allMatch(text -> text.beginsWith("select", "with", "insert", "update", "delete", "merge"))) {
            throw refusal("must be SELECT, INSERT, UPDATE, DELETE or MERGE statements");
        }
        return statements.stream()
                .map(text -> SqlView.of(access, database, text))
                .toList();
    }

    static PlinthException refusal(String reason) {
        return ErrorCode.INVALID_VALUE.because("The SQL " + reason + ".").with("field", "sql");
    }
}
