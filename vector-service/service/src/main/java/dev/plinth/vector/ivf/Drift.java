package dev.plinth.vector.ivf;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Notices when the rows that come after training no longer suit the centres. */
final class Drift {
    private static final double TOLERATED_SPREAD = 1.5;
    private static final double TOLERATED_CROWDING = 2;
    private static final int TOLERATED_GROWTH = 3;

    private final int trainedOn;
    private int rows;
    private double firstSpread;
    private double laterSpread;

    /** The pairs of rows that share a list. A search costs as much as the lists that it meets are long. */
    private double pairs;

    private double firstPairs;

    /** @param trainedOn the rows that there were then */
    Drift(int trainedOn) {
        this.trainedOn = trainedOn;
    }

    static Drift read(DataInput in) throws IOException {
        Drift drift = new Drift(in.readInt());
        drift.rows = in.readInt();
        drift.firstSpread = in.readDouble();
        drift.laterSpread = in.readDouble();
        drift.pairs = in.readDouble();
        drift.firstPairs = in.readDouble();
        return drift;
    }

    void write(DataOutput out) throws IOException {
        out.writeInt(trainedOn);
        out.writeInt(rows);
        out.writeDouble(firstSpread);
        out.writeDouble(laterSpread);
        out.writeDouble(pairs);
        out.writeDouble(firstPairs);
    }

    /** @param listSize of the row's list, with the row */
    void note(float spread, int listSize) {
        pairs += 2.0 * listSize - 1;
        if (++rows <= trainedOn) {
            firstSpread += spread;
            firstPairs = pairs;
        } else {
            laterSpread += spread;
        }
    }

    /**
     * Whether to train again: there are many times more rows, or the new ones lie far from their centres or crowd into
     * a few lists.
     */
    boolean isGreat() {
        int later = rows - trainedOn;
        double growth = (double) rows / trainedOn;
        return later > Math.max(100, trainedOn / 10)
                && (growth > TOLERATED_GROWTH
                        || laterSpread / later > TOLERATED_SPREAD * firstSpread / trainedOn
                        || pairs / (growth * growth) > TOLERATED_CROWDING * firstPairs);
    }
}
