package dev.plinth.vector.keyword;

import dev.plinth.core.contract.search.WordCounts;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.CollectionStatistics;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TermStatistics;
import org.jspecify.annotations.Nullable;

/** Weighs words by counts that it is given, which may be of more rows than its own index has. */
final class CountedSearcher extends IndexSearcher {
    private final WordCounts counts;

    CountedSearcher(IndexReader reader, WordCounts counts) {
        super(reader);
        this.counts = counts;
    }

    static WordCounts count(IndexReader reader, List<String> fields, Set<String> words) throws IOException {
        Map<String, WordCounts.Field> counted = new HashMap<>();
        for (String field : fields) {
            Map<String, Long> rowsByWord = new HashMap<>();
            for (String word : words) {
                rowsByWord.put(word, (long) reader.docFreq(new Term(field, word)));
            }
            counted.put(
                    field,
                    new WordCounts.Field(reader.getDocCount(field), reader.getSumTotalTermFreq(field), rowsByWord));
        }
        return new WordCounts(counted);
    }

    /**
     * The same for a word in any field, since Lucene asks only about the fields that have the word in this shard. A
     * word that was written after the count was taken has this shard's own count.
     */
    @Override
    public TermStatistics termStatistics(Term term, int rowsHere, long timesHere) {
        long rows = Math.max(rowsHere, counts.rowsWith(term.text()));
        return new TermStatistics(term.bytes(), rows, rows);
    }

    @Override
    public @Nullable CollectionStatistics collectionStatistics(String field) throws IOException {
        WordCounts.Field counted = counts.fields().get(field);
        if (counted == null || counted.rows() == 0) {
            return super.collectionStatistics(field);
        }
        // The row count must be at least any word's document frequency, or that word's IDF would be negative.
        long rows = counts.fields().values().stream()
                .mapToLong(WordCounts.Field::rows)
                .max()
                .orElseThrow();
        long words = Math.max(rows, Math.round((double) counted.words() * rows / counted.rows()));
        return new CollectionStatistics(field, rows, rows, words, rows);
    }
}
