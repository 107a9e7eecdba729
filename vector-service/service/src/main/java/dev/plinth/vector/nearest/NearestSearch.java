package dev.plinth.vector.nearest;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.RecallCurve;
import dev.plinth.core.schema.VectorOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One search of one shard. The structure proposes rows, those that it does not hold yet are scanned, and all are measured
 * in full precision; so an unfinished structure costs time and never a result. The caller locks the rows.
 */
record NearestSearch(KeyedRows rows, Structure.Question question) {
    /** What a {@link RecallCurve} is measured for. */
    static final int USUAL_COUNT = 10;

    /** Scans where no effort reaches the recall, or a scan is quicker. */
    List<Hit> run(
            Structure structure, IndexContract.Effort effort, VectorOptions options, @Nullable RecallCurve curve) {
        Integer given = structure.effortIn(effort);
        int chosen = given != null
                ? given
                : effortFor(requireNonNullElse(effort.targetRecall(), options.targetRecall()), structure, curve);
        if (question.candidateCount() == 0 || Boolean.TRUE.equals(effort.exact())) {
            return scan();
        }
        boolean demanded = effort.exact() != null || (given != null && question.candidateCount() == rows.liveCount());
        if (demanded) {
            return through(structure, Math.min(chosen, structure.mostEffort()));
        }
        return chosen <= structure.mostEffort() && structure.isQuickerThanScan(chosen, question.candidateCount())
                ? through(structure, chosen)
                : scan();
    }

    List<Hit> through(Structure structure, int effort) {
        TopK closest = new TopK(rows, question.count());
        int held = structure.search(question, effort, closest);
        rows.scan(question.query(), question.candidates(), held, closest);
        return closest.size() == Math.min(question.count(), question.candidateCount()) ? closest.inOrder() : scan();
    }

    List<Hit> scan() {
        TopK closest = new TopK(rows, question.count());
        rows.scan(question.query(), question.candidates(), 0, closest);
        return closest.inOrder();
    }

    private int effortFor(double target, Structure structure, @Nullable RecallCurve curve) {
        if (target >= 1) {
            return Integer.MAX_VALUE;
        }
        int forTen = curve == null
                ? structure.guess(target)
                : requireNonNullElse(curve.effortFor(target), Integer.MAX_VALUE);
        return (int) Math.ceil(forTen * Math.sqrt(Math.max(1, (double) question.count() / USUAL_COUNT)));
    }
}
