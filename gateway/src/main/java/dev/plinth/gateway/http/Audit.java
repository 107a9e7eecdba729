package dev.plinth.gateway.http;

import dev.plinth.core.contract.auth.AuditContract;
import java.util.List;
import java.util.function.Function;

/** What the audit log records of a route's requests. */
public sealed interface Audit {
    /** Nothing. */
    record None() implements Audit {}

    /** Every request of an admin, with its outcome. */
    record AdminRequest() implements Audit {}

    /**
     * The requests that write to accounts or roles.
     *
     * @param named gives a request's writes to those tables, such as {@code PATCH user_definition}; empty for none
     */
    record AccountWrites(Function<Exchange, List<String>> named) implements Audit {}

    /** For a route that declares nothing. Its {@code :table}, if it has one, is taken as the table that it writes. */
    static Audit usual(Route.Audience audience, boolean onlyReads) {
        if (onlyReads || audience == Route.Audience.PUBLIC) {
            return new None();
        }
        return audience == Route.Audience.ADMINS ? new AdminRequest() : new AccountWrites(Audit::writeToPathTable);
    }

    private static List<String> writeToPathTable(Exchange exchange) {
        String table = exchange.context().pathParam("table");
        return AuditContract.covers(table)
                ? List.of(exchange.context().request().method() + " " + table)
                : List.of();
    }
}
