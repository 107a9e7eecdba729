package dev.plinth.core.capacity;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Divides something scarce, such as bytes or connections, between clients. Any thread may use it.
 *
 * <p>Up to the capacity, whoever asks is served, so one client on an idle server gets all of it. Beyond the capacity
 * lies a reserve, which is handed out by a dynamic threshold: a client may hold no more than is still free. With a
 * capacity of 4 and a reserve of 4, a first client gets 4, a second 2, and a third and a fourth 1 each. When that fails
 * too, the client that holds most loses its oldest revocable claims to one that would still hold less.
 */
public final class FairShare {
    private final long capacity;
    private final long reserve;
    private final long small;
    private final Map<String, Holder> holders = new HashMap<>();
    private long used;

    private static final class Holder {
        final Set<Claim> claims = new LinkedHashSet<>();
        long held;
    }

    public FairShare(long capacity, long reserve) {
        this(capacity, reserve, 0);
    }

    /**
     * @param small a claim up to this size is judged without the others of its client, so that small requests get
     *     through from an address that a greedy client shares
     */
    public FairShare(long capacity, long reserve, long small) {
        this.capacity = capacity;
        this.reserve = reserve;
        this.small = small;
    }

    /** What one piece of work holds. It begins empty. */
    public final class Claim implements AutoCloseable {
        private final String client;
        private long size;
        private boolean closed;
        private @Nullable Runnable onRevoked;

        private Claim(String client) {
            this.client = client;
        }

        /** False if there is no room for this client, or if the claim is closed or revoked. */
        public boolean tryGrow(long amount) {
            List<Runnable> revoked;
            boolean granted;
            synchronized (FairShare.this) {
                if (closed) {
                    return false;
                }
                revoked = fits(this, amount) ? List.of() : makeRoom(this, amount);
                granted = fits(this, amount);
                if (granted) {
                    resize(this, amount);
                }
            }
            revoked.forEach(Runnable::run);
            return granted;
        }

        /** Counts what is already spent, and so cannot be refused. */
        public void grow(long amount) {
            synchronized (FairShare.this) {
                if (!closed) {
                    resize(this, amount);
                }
            }
        }

        public void shrink(long amount) {
            synchronized (FairShare.this) {
                resize(this, -Math.min(amount, size));
            }
        }

        public long size() {
            synchronized (FairShare.this) {
                return size;
            }
        }

        /**
         * Lets the claim be taken away for a client that holds less, or with null forbids that again.
         *
         * @param abort ends the work and frees what it holds; it runs on the thread of whoever needs the room
         */
        public void revocable(@Nullable Runnable abort) {
            synchronized (FairShare.this) {
                onRevoked = abort;
            }
        }

        /** May be called more than once. */
        @Override
        public void close() {
            synchronized (FairShare.this) {
                closed = true;
                resize(this, -size);
            }
        }
    }

    /** @param client as {@link dev.plinth.core.telemetry.Trace#currentClient()} gives it */
    public Claim claim(String client) {
        return new Claim(client);
    }

    /** A claim of that size, or null if there is no room for this client. */
    public @Nullable Claim tryClaim(String client, long amount) {
        Claim claim = claim(client);
        return claim.tryGrow(amount) ? claim : null;
    }

    public long capacity() {
        return capacity;
    }

    public synchronized long used() {
        return used;
    }

    private boolean fits(Claim claim, long amount) {
        return used + amount <= capacity || standing(claim, amount) <= capacity + reserve - used;
    }

    /** What the claim's client is taken to hold once the claim has grown. */
    private long standing(Claim claim, long amount) {
        Holder holder = holders.get(claim.client);
        return (holder == null || claim.size + amount <= small ? claim.size : holder.held) + amount;
    }

    private List<Runnable> makeRoom(Claim claim, long amount) {
        List<Runnable> aborts = new ArrayList<>();
        while (!fits(claim, amount)) {
            long standing = standing(claim, amount);
            Claim victim = holders.values().stream()
                    .filter(holder -> holder.held > standing)
                    .sorted(Comparator.comparingLong(holder -> -holder.held))
                    .flatMap(holder -> holder.claims.stream())
                    .filter(other -> other != claim && other.onRevoked != null)
                    .findFirst()
                    .orElse(null);
            if (victim == null) {
                break;
            }
            aborts.add(victim.onRevoked);
            victim.close();
        }
        return aborts;
    }

    private void resize(Claim claim, long change) {
        if (change == 0) {
            return;
        }
        Holder holder = holders.computeIfAbsent(claim.client, _ -> new Holder());
        if (claim.size == 0) {
            holder.claims.add(claim);
        }
        claim.size += change;
        holder.held += change;
        used += change;
        if (claim.size == 0) {
            holder.claims.remove(claim);
        }
        if (holder.held == 0) {
            holders.remove(claim.client);
        }
    }
}
