package dev.plinth.core.events;

import dev.plinth.core.changes.Change;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a {@link ChangeFollower} feeds. Its methods are called on the follower's virtual thread, and may block. */
public interface ChangeHandler {
    /** The ids of the tables that it wants now. Asked at the start, on {@link ChangeFollower#refresh}, and at each poll. */
    Set<Long> tables(Catalog catalog);

    /**
     * Handles the next events of one table, in order. They come again if it throws or its node dies, so an effect
     * outside the database happens at least once. It may also be given a table that it has lately stopped wanting.
     *
     * @return writes to system tables, which commit with the checkpoint and so happen exactly once
     */
    List<Write> handle(Catalog catalog, Table table, List<Change> changes);

    /** The position after which to begin in a wanted table that has no checkpoint. Empty for the table's present head. */
    Optional<Long> start(Catalog catalog, long tableId);

    /** Called once the writes that {@link #handle} last gave have committed. */
    default void committed() {}
}
