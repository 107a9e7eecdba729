package dev.plinth.core.contract.clusters;

import org.jspecify.annotations.Nullable;

/**
 * Where a vector belongs.
 *
 * @param distance from the cluster's centre; null for noise
 */
public record Assignment(int cluster, @Nullable Float distance) {
    public static final int NOISE = -1;
    public static final Assignment NOWHERE = new Assignment(NOISE, null);
}
