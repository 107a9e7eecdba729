package dev.plinth.vector.embed;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Cuts a long text into pieces that a model reads whole, and makes one vector of theirs. */
final class TextChunks {
    /** What lies beyond them is not embedded. */
    private static final int MOST = 64;

    private TextChunks() {}

    /** Pieces of about equal length, cut between words where there are any. None for a blank text. */
    static List<String> of(String text, int longest) {
        List<String> chunks = new ArrayList<>();
        int start = 0;
        while (start < text.length() && chunks.size() < MOST) {
            int left = text.length() - start;
            int end = left <= longest ? text.length() : cut(text, start, start + left / Math.ceilDiv(left, longest));
            String chunk = text.substring(start, end).strip();
            if (!chunk.isEmpty()) {
                chunks.add(chunk);
            }
            start = end;
        }
        return chunks;
    }

    /** Their mean, by the length of their texts, scaled to length 1. */
    static Floats combine(List<String> chunks, List<Floats> vectors) {
        if (vectors.size() == 1) {
            return vectors.getFirst();
        }
        float[] sum = new float[vectors.getFirst().values().length];
        for (int chunk = 0; chunk < chunks.size(); chunk++) {
            float[] vector = vectors.get(chunk).values();
            for (int index = 0; index < Math.min(sum.length, vector.length); index++) {
                sum[index] += vector[index] * chunks.get(chunk).length();
            }
        }
        return new Floats(Vectors.prepared(Metric.COSINE, sum));
    }

    private static int cut(String text, int start, int ideal) {
        for (int at = ideal; at > (start + ideal) / 2; at--) {
            if (Character.isWhitespace(text.charAt(at))) {
                return at;
            }
        }
        return Character.isLowSurrogate(text.charAt(ideal)) ? ideal - 1 : ideal;
    }
}
