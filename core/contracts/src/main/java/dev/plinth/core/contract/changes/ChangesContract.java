package dev.plinth.core.contract.changes;

import dev.plinth.core.access.Caller;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import java.util.List;
import java.util.Map;

/** The change history, which the query engine keeps in the database. It is the truth; Redis carries a copy of its end. */
public final class ChangesContract {
    /** A position at or after the event of every write that was answered before the call. */
    public static final Endpoint<OfTable, Head> HEAD = Endpoint.read("query.changes.head", OfTable.class, Head.class);

    /** The next events, with no holes; none at the head. Refuses with {@code GAP} when the next one is no longer kept. */
    public static final Endpoint<Read, Events> READ = Endpoint.read("query.changes.read", Read.class, Events.class);

    /** For a lens that reaches through relations, which only the database can answer. */
    public static final Endpoint<Judge, Verdicts> JUDGE =
            Endpoint.read("query.changes.judge", Judge.class, Verdicts.class);

    public static final Endpoint<Nothing, Status> STATUS =
            Endpoint.read("query.changes.status", Nothing.class, Status.class);

    /** Published when tables have new events. */
    public static final Topic<Advanced> ADVANCED = new Topic<>("query.changes.advanced", Advanced.class);

    private ChangesContract() {}

    public record OfTable(long tableId) {}

    public record Head(long position) {}

    /**
     * Services read through the runtime's {@code EventHistory}.
     *
     * @param limit how many events are wanted; they are stored in batches, so some more may come, and large ones are fewer
     * @param smallOnly whether to stop before a batch of more than a megabyte
     */
    public record Read(long tableId, long after, int limit, boolean smallOnly) {}

    /** @param nextIsLarge whether there are none only because of {@link Read#smallOnly} */
    public record Events(List<ChangeEvent> events, boolean nextIsLarge) {}

    public record Judge(Caller caller, long tableId, SubscriptionTarget interest, List<ChangeEvent> events) {}

    /** One for each event. */
    public record Verdicts(List<VisibleChange> verdicts) {}

    /**
     * The state of the history.
     *
     * @param installation tells this database's Redis keys from another's
     * @param unsent outbox entries that have no position yet
     * @param heads the last position of each table that has had an event
     */
    public record Status(String installation, long unsent, Map<Long, Long> heads) {}

    public record Advanced(Map<Long, Long> heads) {}
}
