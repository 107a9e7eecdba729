package dev.plinth.store.admission;

import dev.plinth.core.schema.TableName;
import dev.plinth.store.TableUse;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * Who holds the connections of a pool, and who may take one more. Its owner locks it.
 *
 * <p>The pool's own connections go to whoever asks. Behind them lie two reserves, which are handed out by the dynamic
 * threshold of {@code FairShare}: a holder must have fewer connections than the reserve has free. One reserve counts by
 * client and the other by table, so a busy client cannot empty the first, nor a locked table the second.
 */
final class ConnectionQuota {
    static final int CLIENT_RESERVE = 3;
    static final int TABLE_RESERVE = 4;

    /**
     * Many sets of tables can include one locked table, by joins for example. Together they must leave this many free.
     */
    private static final int KEPT_FROM_BUSIEST_TABLE = 2;

    private final int poolSize;
    private final Map<String, Integer> byClient = new HashMap<>();
    private final Map<TableUse, Integer> byUse = new HashMap<>();
    private final Map<TableName, Integer> byTable = new HashMap<>();
    private final SequencedSet<Place> inClientReserve = new LinkedHashSet<>();
    private final SequencedSet<Place> inTableReserve = new LinkedHashSet<>();
    private int inPool;

    /** The right to one connection. */
    static final class Place {
        final String client;
        final TableUse use;

        Place(String client, TableUse use) {
            this.client = client;
            this.use = use;
        }
    }

    ConnectionQuota(int poolSize) {
        this.poolSize = poolSize;
    }

    int heldBy(String client) {
        return byClient.getOrDefault(client, 0);
    }

    boolean hasRoom(String client, TableUse use) {
        return inPool < poolSize || fitsClientReserve(client) || fitsTableReserve(use);
    }

    /** Null if there is no room for this client and these tables. */
    @Nullable
    Place take(String client, TableUse use) {
        Place place = new Place(client, use);
        if (inPool < poolSize) {
            inPool++;
        } else if (fitsClientReserve(client)) {
            inClientReserve.add(place);
        } else if (fitsTableReserve(use)) {
            inTableReserve.add(place);
        } else {
            return null;
        }
        count(place, 1);
        return place;
    }

    /**
     * The reserves are freed first: when a connection of the pool is released, a holder in a reserve moves into its
     * place.
     */
    void free(Place place) {
        count(place, -1);
        if (inClientReserve.remove(place) || inTableReserve.remove(place)) {
            return;
        }
        if (!inTableReserve.isEmpty()) {
            inTableReserve.removeFirst();
        } else if (!inClientReserve.isEmpty()) {
            inClientReserve.removeFirst();
        } else {
            inPool--;
        }
    }

    private boolean fitsClientReserve(String client) {
        return heldBy(client) < CLIENT_RESERVE - inClientReserve.size();
    }

    private boolean fitsTableReserve(TableUse use) {
        int held = 0;
        for (Map.Entry<TableUse, Integer> other : byUse.entrySet()) {
            held += use.includes(other.getKey()) ? other.getValue() : 0;
        }
        int free = TABLE_RESERVE - inTableReserve.size();
        return held < free && (held + KEPT_FROM_BUSIEST_TABLE < free || !namesBusiestTable(use));
    }

    private boolean namesBusiestTable(TableUse use) {
        int most = byTable.values().stream().mapToInt(held -> held).max().orElse(0);
        return use.tables().stream().anyMatch(table -> byTable.getOrDefault(table, -1) == most);
    }

    private void count(Place place, int change) {
        count(byClient, place.client, change);
        count(byUse, place.use, change);
        place.use.tables().forEach(table -> count(byTable, table, change));
    }

    static <K> void count(Map<K, Integer> counts, K key, int change) {
        counts.merge(key, change, (count, more) -> count + more == 0 ? null : count + more);
    }
}
