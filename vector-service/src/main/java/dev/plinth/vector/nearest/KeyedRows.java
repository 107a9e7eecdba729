package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.vector.graph.Matrix;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** A shard's vectors under their keys. A changed vector gets a new row, and its old one is dead. The caller locks. */
final class KeyedRows implements AutoCloseable {
    private static final int FLOATS_IN_BLOCK = 1 << 17;

    private final Matrix matrix;
    private final List<String> keys = new ArrayList<>();
    private final Map<String, Integer> rowsByKey = new HashMap<>();
    private final BitSet live = new BitSet();

    KeyedRows(Matrix matrix) {
        this.matrix = matrix;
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

    int deadCount() {
        return matrix.size() - liveCount();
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

    /** About {@code count} live vectors, from all over. */
    List<float[]> sample(int count) {
        int[] rows = live.stream().toArray();
        int taken = Math.min(count, rows.length);
        return IntStream.range(0, taken)
                .mapToObj(index -> matrix.get(rows[(int) ((long) index * rows.length / taken)]))
                .toList();
    }

    void measure(float[] query, int[] rows, Closest closest) {
        closest.offer(rows, matrix.distances(query, rows), keys);
    }

    /** Measures the candidates from row {@code from} on. */
    void scan(float[] query, BitSet candidates, int from, Closest closest) {
        int row = candidates.nextSetBit(from);
        while (row >= 0) {
            int[] block = new int[Math.clamp(FLOATS_IN_BLOCK / query.length, 1, 512)];
            int filled = 0;
            for (; row >= 0 && filled < block.length; row = candidates.nextSetBit(row + 1)) {
                block[filled++] = row;
            }
            measure(query, filled == block.length ? block : Arrays.copyOf(block, filled), closest);
        }
    }

    void save(int row, boolean isLive, DataOutput out) throws IOException {
        out.writeUTF(keys.get(row));
        out.writeBoolean(isLive);
        out.write(new Floats(matrix.get(row)).pack());
    }

    /** Adds the next row as {@link #save} wrote it. */
    void restoreRow(DataInput in) throws IOException {
        String key = in.readUTF();
        boolean isLive = in.readBoolean();
        byte[] packed = new byte[matrix.dimensions() * Float.BYTES];
        in.readFully(packed);
        int row = matrix.add(Floats.unpack(packed).values());
        keys.add(key);
        if (isLive) {
            rowsByKey.put(key, row);
            live.set(row);
        }
    }

    @Override
    public void close() {
        matrix.close();
    }
}
