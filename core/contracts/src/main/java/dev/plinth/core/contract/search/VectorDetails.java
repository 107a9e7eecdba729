package dev.plinth.core.contract.search;

import org.jspecify.annotations.Nullable;

/**
 * What a shard of vectors holds, and how it has tuned itself.
 *
 * @param vectorBytes of the vectors in full precision, of which {@code mappedBytes} are served from a snapshot
 * @param structureBytes of the graph or the lists
 * @param lists null unless it is partitioned
 * @param curve null until it has been measured
 * @param effort what the curve gives for the column's target; null if no effort reaches that, and searches scan
 */
public record VectorDetails(
        long vectorBytes,
        long mappedBytes,
        long structureBytes,
        @Nullable Integer lists,
        @Nullable RecallCurve curve,
        @Nullable Integer effort) {}
