package dev.plinth.core.events;

/** One reader's place in one table's events. An {@link EventConsumer} calls it on its own thread, where it may block. */
public interface EventSubscription {
    /** The position of one that has work to do whether or not there are new events, such as a first scan of its table. */
    long BACKFILLING = -1;

    long tableId();

    /** The last event that it is known to have handled, or {@link #BACKFILLING}. It answers from memory. */
    long position();

    /**
     * Handles the next page of events, or does the next part of a backfill. If it throws, it is called again later.
     *
     * @return false when it got no further, as when another node holds its {@link Checkpoint}
     */
    boolean advance();

    /** Called when {@link #advance} has met {@code GAP}: the events after its position are no longer kept. */
    void recoverFromGap();
}
