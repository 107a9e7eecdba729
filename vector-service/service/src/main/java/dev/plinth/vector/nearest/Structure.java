package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.VectorOptions;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * An approximate nearest neighbour structure: an HNSW graph or inverted lists. It covers the rows from 0 up to some
 * number, and catches up with new rows in the background. One thread grows or saves it while others search.
 */
sealed interface Structure extends AutoCloseable permits GraphStructure, ListStructure {
    /**
     * One query.
     *
     * @param candidates the rows that count, of which there are {@code candidateCount}
     * @param stored whether the query is one of the rows, which must not make it any easier
     */
    record Question(float[] query, int count, BitSet candidates, int candidateCount, boolean stored) {}

    VectorOptions.IndexKind kind();

    /** The name of its effort. */
    String parameter();

    /** The effort that a request names for this kind, if it does. */
    @Nullable
    Integer effortIn(IndexContract.Effort effort);

    /** An effort for ten results, while nothing has been measured. */
    int guess(double targetRecall);

    int leastEffort();

    int mostEffort();

    /** Inside {@link KeyedRows#reading}, as is {@link #search}. */
    boolean isQuickerThanScan(int effort, int candidates);

    /** Offers the likely rows, and gives the first row that it does not hold. */
    int search(Question question, int effort, TopK closest);

    /** Does a short step of building, and says whether there was any to do. */
    boolean grow();

    /** The share of the building that is done. */
    double progress();

    /** Whether it was made for other rows than there are now. */
    boolean isWornOut();

    long bytes();

    void save(DataOutput out) throws IOException;

    /** Only for a new one. */
    void restore(DataInput in) throws IOException;

    @Override
    void close();
}
