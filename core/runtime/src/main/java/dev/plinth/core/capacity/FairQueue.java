package dev.plinth.core.capacity;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A few places that clients wait for. They are divided as {@link FairShare} divides them, and those who wait are served
 * round robin, so a client's long queue delays only itself. Callers bound how many wait. Any thread may use it.
 */
public final class FairQueue {
    private final FairShare places;

    /** The client that has gone longest without a turn is first. */
    private final Map<String, Deque<CompletableFuture<Place>>> waiting = new LinkedHashMap<>();

    /** @param reserve further places for other clients, where one may keep its own for long */
    public FairQueue(int places, int reserve) {
        this.places = new FairShare(places, reserve);
    }

    /** Closing it lets the next in. */
    public final class Place implements AutoCloseable {
        private final FairShare.Claim claim;

        private Place(FairShare.Claim claim) {
            this.claim = claim;
        }

        @Override
        public void close() {
            List<Runnable> handOvers = new ArrayList<>(1);
            synchronized (FairQueue.this) {
                claim.close();
                for (Runnable next; (next = admitNext()) != null; ) {
                    handOvers.add(next);
                }
            }
            handOvers.forEach(Runnable::run);
        }
    }

    /** Completes at once, or else on the thread of whoever leaves a place. */
    public synchronized CompletableFuture<Place> enter(String client) {
        FairShare.Claim claim = places.tryClaim(client, 1);
        if (claim != null) {
            return CompletableFuture.completedFuture(new Place(claim));
        }
        CompletableFuture<Place> turn = new CompletableFuture<>();
        waiting.computeIfAbsent(client, _ -> new ArrayDeque<>()).add(turn);
        return turn;
    }

    /** Blocks. Gives null if no place came in time. */
    public @Nullable Place await(String client, Duration longest) {
        Place place = enter(client)
                .completeOnTimeout(null, longest.toNanos(), TimeUnit.NANOSECONDS)
                .join();
        if (place == null) {
            dropGivenUp(client);
        }
        return place;
    }

    private synchronized void dropGivenUp(String client) {
        Deque<CompletableFuture<Place>> turns = waiting.get(client);
        if (turns != null && turns.removeIf(CompletableFuture::isDone) && turns.isEmpty()) {
            waiting.remove(client);
        }
    }

    /** Gives what tells the one admitted, which must run outside the lock. */
    private @Nullable Runnable admitNext() {
        for (Map.Entry<String, Deque<CompletableFuture<Place>>> entry : waiting.entrySet()) {
            FairShare.Claim claim = places.tryClaim(entry.getKey(), 1);
            if (claim != null) {
                return admit(entry.getKey(), entry.getValue(), new Place(claim));
            }
        }
        return null;
    }

    private Runnable admit(String client, Deque<CompletableFuture<Place>> turns, Place place) {
        CompletableFuture<Place> turn = turns.removeFirst();
        waiting.remove(client);
        if (!turns.isEmpty()) {
            waiting.put(client, turns);
        }
        return () -> {
            if (!turn.complete(place)) {
                place.close();
            }
        };
    }
}
