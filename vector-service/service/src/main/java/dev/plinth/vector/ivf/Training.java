package dev.plinth.vector.ivf;

import dev.plinth.vector.kmeans.KMeans;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The making of a {@link Codebook}, in steps between which it can be given up. */
public final class Training {
    private static final int STEPS = 8;
    private static final int POINTS_FOR_EACH_LIST = 40;
    private static final int POINTS_FOR_AXES = 4_000;

    private final Plan plan;
    private final List<float[]> sample;
    private Centres centres;
    private int stepsLeft;

    /**
     * What is to be made.
     *
     * @param axes how many principal axes the codes keep; null for every dimension
     */
    public record Plan(
            Code code, int lists, int levels, @Nullable Integer axes, boolean spherical) {
        public int sampleSize() {
            return Math.max(POINTS_FOR_AXES, lists * POINTS_FOR_EACH_LIST);
        }
    }

    /**
     * @param sample at least one vector; several threads read it
     * @param supplied centres to take as they are, or none
     */
    public Training(Plan plan, List<float[]> sample, List<float[]> supplied) {
        this.plan = plan;
        this.sample = sample;
        this.centres = new Centres(
                supplied.isEmpty() ? Centres.spread(sample, Math.min(plan.lists(), sample.size())) : supplied,
                plan.levels());
        this.stepsLeft = supplied.isEmpty() ? STEPS : 0;
    }

    public double progress() {
        return (STEPS - stepsLeft) / (double) STEPS;
    }

    /** Empty until the last step. */
    public Optional<Codebook> step() {
        if (stepsLeft == 0) {
            return Optional.of(new Codebook(plan.code(), centres, axes()));
        }
        int[] assigned = KMeans.assign(sample, centres::nearest);
        centres = new Centres(KMeans.means(sample, assigned, centres.size(), plan.spherical()), plan.levels());
        stepsLeft--;
        return Optional.empty();
    }

    /** Fitted to the residuals, since those are what the codes hold. */
    private @Nullable PrincipalAxes axes() {
        Integer count = plan.axes();
        if (count == null || count >= centres.mean().length) {
            return null;
        }
        return PrincipalAxes.fittedTo(
                Centres.spread(sample, Math.min(POINTS_FOR_AXES, sample.size())).stream()
                        .map(point -> VectorMath.minus(point, centres.get(centres.nearest(point))))
                        .toList(),
                count);
    }
}
