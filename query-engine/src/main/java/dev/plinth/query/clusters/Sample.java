package dev.plinth.query.clusters;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.Projection;
import dev.plinth.query.search.KeyedSelect;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/**
 * Some of the rows that meet a condition, each as likely as any other. The same rows and seed give the same sample.
 *
 * @param rows how many there were to choose from
 */
record Sample(List<String> keys, long rows) {
    private static final int KEYS_AT_ONCE = 5_000;

    /** Reads every matching key, and holds only the sample. Blocks. */
    static Sample draw(Reader reader, Table table, Condition condition, int size, int seed) {
        Projection projection = new Projection();
        Function<Object[], String> keyOf = new KeyedSelect(reader, table).keyIn(projection);
        Random random = new Random(seed);
        List<String> keys = new ArrayList<>();
        long seen = 0;
        String last = null;
        List<Object[]> page;
        do {
            Condition rest = Condition.and(condition, RowKeys.beyond(table, last));
            page = reader.select(
                            new Select(table, projection.outputs(), rest, Order.byKey(table), 0, KEYS_AT_ONCE, null))
                    .await();
            for (Object[] row : page) {
                last = keyOf.apply(row);
                long place = random.nextLong(++seen);
                if (keys.size() < size) {
                    keys.add(last);
                } else if (place < size) {
                    keys.set((int) place, last);
                }
            }
        } while (page.size() == KEYS_AT_ONCE);
        return new Sample(keys, seen);
    }
}
