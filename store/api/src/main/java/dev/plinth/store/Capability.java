package dev.plinth.store;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;

/** Something that not every database server can do. A store declares the ones it lacks, and refuses them in one way. */
public enum Capability {
    SQL_VIEWS("SQL views", "Use a view with a filter and a sort, or the aggregate route."),
    SQL_CRON("Cron jobs of type sql", "Use a job of type script."),
    /**
     * The server's own transactions, which hide writes until they commit and show reads one moment. A store without
     * them still keeps or undoes a transaction's writes together, but refuses {@code Transaction.holdSchema}.
     */
    TRANSACTIONS(
            "Backups, which need a transaction,", "Use a server that has them, such as a replica set of one member."),
    ADOPTION("Adopted tables", "Create the table in Plinth, and import its rows.");

    private final String subject;
    private final String advice;

    Capability(String subject, String advice) {
        this.subject = subject;
        this.advice = advice;
    }

    /** @param server as a sentence names it, such as "MongoDB" */
    public PlinthException refusal(String server) {
        return ErrorCode.UNSUPPORTED
                .because(subject + " are not available on " + server + ". " + advice)
                .with("capability", name());
    }
}
