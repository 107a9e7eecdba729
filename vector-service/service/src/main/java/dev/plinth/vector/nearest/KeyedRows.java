package dev.plinth.vector.nearest;

import dev.plinth.vector.simd.Matrix;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A shard's vectors under their keys. A changed vector gets a new row, and its old one is dead. Methods that do not say
 * that they lock must be called inside {@link #reading} or {@link #writing}.
 */
final class KeyedRows implements AutoCloseable {
    private static final int FLOATS_IN_BLOCK = 1 << 16;
    private static final long PREWARMED_AT_ONCE = 1 << 22;

    private final Matrix matrix;
    private final List<String> keys = new ArrayList<>();
    private final Map<String, Integer> rowsByKey = new HashMap<>();
    private final BitSet live = new BitSet();
    private final ReadWriteLock lock = new ReentrantReadWriteLock();

    /** How many rows there were at one moment, dead ones included, and how many of them lived. */
    record Census(int size, int live) {
        int dead() {
            return size - live;
        }
    }

    KeyedRows(Matrix matrix) {
        this.matrix = matrix;
    }

    <T> T reading(Supplier<T> work) {
        lock.readLock().lock();
        try {
            return work.get();
        } finally {
            lock.readLock().unlock();
        }
    }

    void writing(Runnable work) {
        lock.writeLock().lock();
        try {
            work.run();
        } finally {
            lock.writeLock().unlock();
        }
    }

    Matrix matrix() {
        return matrix;
    }

    /** Not to be changed. */
    BitSet live() {
        return live;
    }

    int liveCount() {
        return rowsByKey.size();
    }

    String key(int row) {
        return keys.get(row);
    }

    /** Locks. */
    Census census() {
        return reading(() -> new Census(matrix.size(), liveCount()));
    }

    void put(String key, float[] vector) {
        Integer old = rowsByKey.get(key);
        if (old == null || !Arrays.equals(matrix.get(old), vector)) {
            int row = matrix.add(vector);
            remove(key);
            keys.add(key);
            rowsByKey.put(key, row);
            live.set(row);
        }
    }

    void remove(String key) {
        Integer row = rowsByKey.remove(key);
        if (row != null) {
            live.clear(row);
        }
    }

    BitSet rowsOf(List<String> wanted) {
        BitSet rows = new BitSet(matrix.size());
        wanted.stream().map(rowsByKey::get).filter(Objects::nonNull).forEach(rows::set);
        return rows;
    }

    /** Up to {@code count} of the live rows that are eligible, from all over. Locks. */
    int[] sample(int count, IntPredicate eligible) {
        int[] rows =
                reading(() -> (BitSet) live.clone()).stream().filter(eligible).toArray();
        int taken = Math.min(count, rows.length);
        return IntStream.range(0, taken)
                .map(index -> rows[(int) ((long) index * rows.length / taken)])
                .toArray();
    }

    /** A view that locks for each vector, so that writes go on during long work. */
    List<float[]> vectors(int[] rows) {
        return new View(rows.length, index -> rows[index]);
    }

    /** The same, of a range. */
    List<float[]> vectors(int from, int to) {
        return new View(to - from, index -> from + index);
    }

    void measure(float[] query, int[] rows, TopK closest) {
        closest.offer(rows, matrix.distances(query, rows));
    }

    /** The next candidates from a row on: as many as stay in the processor's cache. */
    int[] block(BitSet candidates, int from) {
        int row = candidates.nextSetBit(from);
        int[] block = new int[row < 0 ? 0 : Math.clamp(FLOATS_IN_BLOCK / matrix.dimensions(), 1, 512)];
        int filled = 0;
        for (; row >= 0 && filled < block.length; row = candidates.nextSetBit(row + 1)) {
            block[filled++] = row;
        }
        return filled == block.length ? block : Arrays.copyOf(block, filled);
    }

    /** Measures the candidates from a row on. */
    void scan(float[] query, BitSet candidates, int from, TopK closest) {
        for (int[] block = block(candidates, from);
                block.length > 0;
                block = block(candidates, block[block.length - 1] + 1)) {
            measure(query, block, closest);
        }
    }

    /** Locks. */
    void prewarm() {
        for (long done = 0; done < reading(matrix::mappedBytes); done += PREWARMED_AT_ONCE) {
            lock.readLock().lock();
            try {
                matrix.prewarm(done, PREWARMED_AT_ONCE);
            } finally {
                lock.readLock().unlock();
            }
        }
    }

    /** Locks row by row. Writes meanwhile only add rows and kill old ones, so it saves one moment's state. */
    void save(SnapshotOutput out) throws IOException {
        record Moment(List<String> keys, BitSet live) {}
        Moment moment = reading(() -> new Moment(List.copyOf(keys), (BitSet) live.clone()));
        out.writeInt(moment.keys().size());
        for (int row = 0; row < moment.keys().size(); row++) {
            out.writeUTF(moment.keys().get(row));
            out.writeBoolean(moment.live().get(row));
        }
        out.writeVectors(vectors(0, moment.keys().size())).ifPresent(mapped -> writing(() -> matrix.serveFrom(mapped)));
    }

    /** Only while it is empty, and nobody else has it. */
    void restore(SnapshotInput in) throws IOException {
        int count = in.readInt();
        for (int row = 0; row < count; row++) {
            keys.add(in.readUTF());
            if (in.readBoolean()) {
                rowsByKey.put(keys.getLast(), row);
                live.set(row);
            }
        }
        in.readVectors(count, matrix);
    }

    @Override
    public void close() {
        matrix.close();
    }

    private final class View extends AbstractList<float[]> {
        private final int size;
        private final IntUnaryOperator rowAt;

        View(int size, IntUnaryOperator rowAt) {
            this.size = size;
            this.rowAt = rowAt;
        }

        @Override
        public float[] get(int index) {
            return reading(() -> matrix.get(rowAt.applyAsInt(Objects.checkIndex(index, size))));
        }

        @Override
        public int size() {
            return size;
        }
    }
}
