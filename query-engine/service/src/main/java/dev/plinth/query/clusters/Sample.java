package dev.plinth.query.clusters;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.read.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Some of the rows that meet a condition, each as likely as any other. The same rows and seed give the same sample.
 *
 * @param rows how many there were to choose from
 */
record Sample(List<String> keys, long rows) {
    private static final int KEYS_AT_ONCE = 5_000;

    /** Reads every matching key, and holds only the sample. Blocks. */
    static Sample draw(Reader reader, Table table, Condition condition, int size, int seed) {
        KeyedSelect select = new KeyedSelect(reader, table);
        Random random = new Random(seed);
        List<String> keys = new ArrayList<>();
        long seen = 0;
        String last = null;
        List<String> page;
        do {
            page = select.keysAfter(condition, last, KEYS_AT_ONCE).await();
            for (String key : page) {
                last = key;
                long place = random.nextLong(++seen);
                if (keys.size() < size) {
                    keys.add(key);
                } else if (place < size) {
                    keys.set((int) place, key);
                }
            }
        } while (page.size() == KEYS_AT_ONCE);
        return new Sample(keys, seen);
    }
}
