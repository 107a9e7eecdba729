package dev.plinth.store.read;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Keeps the rows of one read as the driver gives them, within a {@link RowBudget}. It never throws into the driver. */
public final class RowCollector<T> {
    private final RowBudget budget;
    private final ToLongFunction<T> weigher;
    private final Function<T, Object[]> decoder;
    private final List<Object[]> rows = new ArrayList<>();
    private long bytes;
    private boolean cut;
    private @Nullable RuntimeException failure;

    /** @param weigher gives the heap that a row will take once it is decoded */
    public RowCollector(RowBudget budget, ToLongFunction<T> weigher, Function<T, Object[]> decoder) {
        this.budget = budget;
        this.weigher = weigher;
        this.decoder = decoder;
    }

    /** Gives whether the row was kept. If not, no later one will be, and the read may as well be stopped. */
    public boolean add(T row) {
        cut |= bytes >= budget.pageBytes() && !rows.isEmpty();
        if (cut || failure != null) {
            return false;
        }
        try {
            long size = weigher.applyAsLong(row);
            budget.charge().accept(size);
            rows.add(decoder.apply(row));
            bytes += size;
            return true;
        } catch (RuntimeException refusal) {
            failure = refusal;
            rows.clear();
            return false;
        }
    }

    public boolean hasFailed() {
        return failure != null;
    }

    /** Throws what a row was refused with. */
    public PartialResult portion() {
        if (failure != null) {
            throw failure;
        }
        return new PartialResult(rows, bytes, cut);
    }
}
