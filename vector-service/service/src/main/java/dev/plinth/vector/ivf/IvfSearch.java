package dev.plinth.vector.ivf;

import dev.plinth.core.schema.Metric;
import java.util.BitSet;

/**
 * One search of the lists. It scans those nearest to the query, and has a row measured exactly only if its lower bound
 * could beat the results so far.
 */
public final class IvfSearch {
    /** Rows are measured in batches, so that fetching one from memory overlaps with the others. */
    private static final int BATCH = 32;

    private final Codebook codebook;
    private final CodedList[] lists;
    private final Request request;
    private final Results results;
    private final CodedList.Scan scan;
    private final float queryLength;
    private final Shortlist shortlist = new Shortlist();
    private final BitSet probed = new BitSet();
    private float limit = Float.POSITIVE_INFINITY;
    private int admitted;

    /**
     * What to look for.
     *
     * @param candidates the rows that count
     * @param share of the rows that a filter keeps; 1 without one
     * @param epsilon the standard deviations of its estimate by which a row may be nearer than it seems
     */
    public record Request(
            float[] query, Metric metric, int count, int probes, float epsilon, BitSet candidates, double share) {
        /** The fewer rows a filter keeps, the farther away the nearest of them are. */
        public static double widened(int probes, double share) {
            return probes / Math.sqrt(share);
        }
    }

    /** The best rows so far. */
    public interface Results {
        void measure(int[] rows);

        /** The distance that a row must beat; infinite until there are enough. */
        float bound();
    }

    IvfSearch(Codebook codebook, CodedList[] lists, Request request, Results results) {
        this.codebook = codebook;
        this.lists = lists;
        this.request = request;
        this.results = results;
        this.scan = codebook.scanFor(request.query(), request.metric() == Metric.IP, request.epsilon());
        this.queryLength = VectorMath.length(request.query());
    }

    /** A filter may keep nothing near the query, so it goes on until it has met as many rows as it should have. */
    void run(int rowCount) {
        int probes = (int) Math.min(lists.length, Math.ceil(Request.widened(request.probes(), request.share())));
        double toAdmit = request.share() == 1 ? 0 : request.share() * rowCount * probes / lists.length / 2;
        probe(probes);
        while (probes < lists.length && (admitted < toAdmit || results.bound() == Float.POSITIVE_INFINITY)) {
            probes = Math.min(lists.length, 2 * probes);
            probe(probes);
        }
    }

    private void probe(int probes) {
        Centres.Ranking nearest = codebook.centres().rank(request.query(), probes, scan.byProduct());
        for (int place = 0; place < nearest.numbers().length; place++) {
            int number = nearest.numbers()[place];
            if (!probed.get(number)) {
                probed.set(number);
                int next = nearest.numbers()[Math.min(place + 1, nearest.numbers().length - 1)];
                scan(lists[number], nearest.measures()[place], lists[next]);
            }
        }
        rescore();
    }

    private void scan(CodedList list, float base, CodedList next) {
        list.scan(scan, base, scan.byProduct() ? queryLength : (float) Math.sqrt(base), limit, shortlist, next);
        for (int place = 0; request.share() < 1 && place < list.size(); place++) {
            admitted += request.candidates().get(list.row(place)) ? 1 : 0;
        }
        if (shortlist.size() >= Math.max(BATCH, request.count())) {
            rescore();
        }
    }

    /** The likeliest go first, and so spare many of the others. */
    private void rescore() {
        shortlist.keepOnly(request.candidates()::get);
        if (shortlist.size() > 4 * request.count()) {
            measure(shortlist.takeLowest(2 * request.count()));
        }
        measure(shortlist.takeUpTo(limit));
        shortlist.clear();
    }

    private void measure(int[] rows) {
        results.measure(rows);
        float bound = results.bound();
        float inEstimate = switch (request.metric()) {
            case COSINE -> 2 * bound;
            case L2 -> bound * bound;
            case IP -> 2 * (bound - 1);
            default -> bound;
        };
        // A row as near as the last result may still win by its key.
        limit = inEstimate + Math.max(1e-5f * Math.abs(inEstimate), Float.MIN_NORMAL);
    }
}
