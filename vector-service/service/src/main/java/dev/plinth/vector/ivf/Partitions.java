package dev.plinth.vector.ivf;

import dev.plinth.vector.simd.MemoryBudget;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rows 0, 1, 2 and so on, each in the list of its nearest centre. Nothing is ever removed; a search is told which rows
 * count. Any number of threads may search while one adds.
 */
public final class Partitions implements AutoCloseable {
    private final Codebook codebook;
    private final Drift drift;
    private final MemoryBudget budget;
    private final CodedList[] lists;
    private final ReadWriteLock lock = new ReentrantReadWriteLock();
    private volatile int size;
    private volatile long charged;
    private volatile boolean drifted;

    /** @param trainedOn the rows that there were when the codebook was made */
    public Partitions(Codebook codebook, int trainedOn, MemoryBudget budget) {
        this(codebook, new Drift(trainedOn), budget);
    }

    private Partitions(Codebook codebook, Drift drift, MemoryBudget budget) {
        this.codebook = codebook;
        this.drift = drift;
        this.budget = budget;
        this.lists = Stream.generate(codebook::emptyList)
                .limit(codebook.centres().size())
                .toArray(CodedList[]::new);
    }

    /** @param rowCount the most rows that it can hold */
    public static Partitions read(DataInput in, Code code, int dimensions, int rowCount, MemoryBudget budget)
            throws IOException {
        Partitions partitions = new Partitions(Codebook.read(in, code, dimensions), Drift.read(in), budget);
        int size = 0;
        for (CodedList list : partitions.lists) {
            list.restore(in, rowCount - size);
            size += list.size();
        }
        for (CodedList list : partitions.lists) {
            for (int place = 0; place < list.size(); place++) {
                if (list.row(place) < 0 || list.row(place) >= size) {
                    throw new IOException("it is damaged");
                }
            }
        }
        partitions.settle(size);
        return partitions;
    }

    /** Not while rows are added. */
    public void write(DataOutput out) throws IOException {
        codebook.write(out);
        drift.write(out);
        for (CodedList list : lists) {
            list.save(out);
        }
    }

    public int size() {
        return size;
    }

    public int listCount() {
        return lists.length;
    }

    public long bytes() {
        return charged;
    }

    public boolean hasDrifted() {
        return drifted;
    }

    /** Adds the next rows, on every core. */
    public void add(List<float[]> vectors) {
        List<Codebook.Filed> filed = IntStream.range(0, vectors.size())
                .parallel()
                .mapToObj(index -> codebook.file(vectors.get(index)))
                .toList();
        lock.writeLock().lock();
        try {
            int row = size;
            for (Codebook.Filed each : filed) {
                lists[each.list()].add(row++, each.entry());
                drift.note(each.spread(), lists[each.list()].size());
            }
            settle(row);
        } finally {
            lock.writeLock().unlock();
        }
    }

    /** Gives the number of rows that it held meanwhile. */
    public int search(IvfSearch.Request request, IvfSearch.Results results) {
        lock.readLock().lock();
        try {
            new IvfSearch(codebook, lists, request, results).run(size);
            return size;
        } finally {
            lock.readLock().unlock();
        }
    }

    @Override
    public void close() {
        budget.give(charged);
        charged = 0;
    }

    private void settle(int newSize) {
        size = newSize;
        drifted = drift.isGreat();
        long bytes =
                codebook.bytes() + Stream.of(lists).mapToLong(CodedList::bytes).sum();
        budget.take(bytes - charged);
        charged = bytes;
    }
}
