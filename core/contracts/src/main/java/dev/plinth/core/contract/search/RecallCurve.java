package dev.plinth.core.contract.search;

import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a shard has measured of itself: the recall of ten results, at each of some efforts.
 *
 * @param parameter what an effort is: {@code ef} or {@code probes}
 * @param queries how many it was measured with
 * @param real whether those were users' queries, and not stored vectors
 * @param points by rising effort
 */
public record RecallCurve(@Choices({"ef", "probes"}) String parameter, int queries, boolean real, List<Point> points) {
    /**
     * One effort.
     *
     * @param atLeast the recall, less twice its standard error
     * @param milliseconds for the median query, since a few pauses on a busy machine would swamp a mean
     */
    @Named("RecallPoint")
    public record Point(int effort, double recall, double atLeast, double milliseconds) {}

    /**
     * The smallest effort whose lower bound reaches the recall, or null. The curve is concave, so linear interpolation
     * can only overestimate the effort.
     */
    public @Nullable Integer effortFor(double recall) {
        Point below = null;
        for (Point point : points) {
            if (point.atLeast() >= recall) {
                double share = below == null ? 1 : (recall - below.atLeast()) / (point.atLeast() - below.atLeast());
                int from = below == null ? 0 : below.effort();
                return (int) Math.ceil(from + share * (point.effort() - from));
            }
            below = point;
        }
        return null;
    }
}
