package dev.plinth.core.capacity;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * Divides something scarce, such as bytes or connections, between clients. Any thread may use it.
 *
 * <p>Up to the capacity, whoever asks is served, so one client on an idle server gets all of it. Beyond the capacity
 * lies a reserve, which is handed out by a dynamic threshold: a client may hold no more than is still free. With a
 * capacity of 4 and a reserve of 4, a first client gets 4, a second 2, and a third and a fourth 1 each. When that fails
 * too, the client that holds most loses its oldest revocable claims to one that would still hold less.
 *
 * <p>Many people may be behind one address, and so be one client. For them, a small claim may use the first half of the
 * reserve whatever its client holds, and may displace its client's other revocable claims. A claim of any size may
 * displace its client's stalled ones.
 */
public final class FairShare {
    private final long capacity;
    private final long reserve;
    private final long small;
    private final Map<String, Holder> holders = new HashMap<>();
    private final Map<String, Revocable> revocable = new HashMap<>();
    private long used;

    private static final class Holder {
        long held;
    }

    /** The claims that one client may lose, each set in the order in which they became so. */
    private record Revocable(Holder holder, SequencedSet<Claim> stalled, SequencedSet<Claim> active) {
        Revocable(Holder holder) {
            this(holder, new LinkedHashSet<>(), new LinkedHashSet<>());
        }

        SequencedSet<Claim> setOf(Claim claim) {
            return claim.stalled ? stalled : active;
        }
    }

    public FairShare(long capacity, long reserve) {
        this(capacity, reserve, 0);
    }

    /** @param small the size up to which a claim counts as small */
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
        private boolean stalled;
        private volatile long expected;
        private volatile boolean urgent;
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

        /** Says how large it will become, so that a large claim does not pass for a small one while it grows. */
        public void expect(long finalSize) {
            expected = finalSize;
        }

        /** Gives it the rights of a small claim at any size, for work that can no longer be refused cleanly. */
        public void urgent() {
            urgent = true;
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
            mark(abort, false);
        }

        /**
         * As {@link #revocable}, for work that has stalled. It is revoked before its client's other claims, and also
         * for its own client, or for a client that would then hold just as much.
         */
        public void stalled(Runnable abort) {
            mark(abort, true);
        }

        /** May be called more than once. */
        @Override
        public void close() {
            synchronized (FairShare.this) {
                closed = true;
                resize(this, -size);
            }
        }

        private boolean isSmallAt(long total) {
            return urgent || Math.max(expected, total) <= small;
        }

        private void mark(@Nullable Runnable abort, boolean nowStalled) {
            synchronized (FairShare.this) {
                boolean moves = size > 0 && (stalled != nowStalled || (onRevoked == null) != (abort == null));
                if (moves) {
                    unlist(this);
                }
                onRevoked = abort;
                stalled = nowStalled;
                if (moves) {
                    list(this);
                }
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
        return used + amount <= capacity || fitsBeside(used, heldBy(claim.client) + amount, claim, amount);
    }

    private boolean fitsBeside(long taken, long clientsTotal, Claim claim, long amount) {
        long claimsTotal = claim.size + amount;
        long free = capacity + reserve - taken;
        return clientsTotal <= free || (claim.isSmallAt(claimsTotal) && claimsTotal <= free - reserve / 2);
    }

    private long heldBy(String client) {
        Holder holder = holders.get(client);
        return holder == null ? 0 : holder.held;
    }

    private List<Runnable> makeRoom(Claim claim, long amount) {
        long wanted = claim.size + amount;
        if (revocable.isEmpty() || (wanted > capacity && !fitsBeside(claim.size, wanted, claim, amount))) {
            return List.of();
        }
        List<Runnable> aborts = new ArrayList<>();
        for (Claim victim; !fits(claim, amount) && (victim = victimFor(claim, amount)) != null; ) {
            aborts.add(victim.onRevoked);
            victim.close();
        }
        return aborts;
    }

    /** From the client that holds most, among those that have a claim to give up to this one. */
    private @Nullable Claim victimFor(Claim claim, long amount) {
        long standing = heldBy(claim.client) + amount;
        Claim victim = null;
        long most = 0;
        for (Map.Entry<String, Revocable> entry : revocable.entrySet()) {
            Revocable claims = entry.getValue();
            long held = claims.holder().held;
            boolean own = entry.getKey().equals(claim.client);
            if (held > most && (own || held >= standing)) {
                Claim oldest = firstBut(claim, claims.stalled());
                if (oldest == null && (own ? claim.isSmallAt(claim.size + amount) : held > standing)) {
                    oldest = firstBut(claim, claims.active());
                }
                if (oldest != null) {
                    victim = oldest;
                    most = held;
                }
            }
        }
        return victim;
    }

    private static @Nullable Claim firstBut(Claim spared, SequencedSet<Claim> claims) {
        for (Claim claim : claims) {
            if (claim != spared) {
                return claim;
            }
        }
        return null;
    }

    private void resize(Claim claim, long change) {
        if (change == 0) {
            return;
        }
        Holder holder = holders.computeIfAbsent(claim.client, _ -> new Holder());
        if (claim.size == 0) {
            list(claim);
        }
        claim.size += change;
        holder.held += change;
        used += change;
        if (claim.size == 0) {
            unlist(claim);
        }
        if (holder.held == 0) {
            holders.remove(claim.client);
        }
    }

    private void list(Claim claim) {
        Holder holder = claim.onRevoked == null ? null : holders.get(claim.client);
        if (holder != null) {
            revocable
                    .computeIfAbsent(claim.client, _ -> new Revocable(holder))
                    .setOf(claim)
                    .add(claim);
        }
    }

    private void unlist(Claim claim) {
        Revocable claims = claim.onRevoked == null ? null : revocable.get(claim.client);
        if (claims != null
                && claims.setOf(claim).remove(claim)
                && claims.stalled().isEmpty()
                && claims.active().isEmpty()) {
            revocable.remove(claim.client);
        }
    }
}
