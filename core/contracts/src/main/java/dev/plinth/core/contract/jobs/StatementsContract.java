package dev.plinth.core.contract.jobs;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.time.Duration;
import java.util.List;

/** The SQL of cron jobs, which the query engine vets and runs on the tables of one database. */
public final class StatementsContract {
    /** The longest that the statements may be given. */
    public static final Duration LONGEST = Duration.ofHours(1);

    /** Refuses SQL that could not be run now, and changes nothing. */
    public static final Endpoint<Statements, Nothing> VET =
            Endpoint.read("query.statements.vet", Statements.class, Nothing.class);

    /** Vets the statements again, and runs them in one transaction. */
    public static final Endpoint<Statements, Affected> RUN = Endpoint.of(
                    "query.statements.run", Statements.class, Affected.class)
            .waiting(LONGEST.plusMinutes(1));

    private StatementsContract() {}

    /** @param timeout for all of them together */
    public record Statements(String database, String sql, Duration timeout) {}

    /** @param rows how many each statement wrote or selected */
    public record Affected(List<Long> rows) {}
}
