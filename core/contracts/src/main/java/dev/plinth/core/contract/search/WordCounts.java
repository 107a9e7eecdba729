package dev.plinth.core.contract.search;

import java.util.HashMap;
import java.util.Map;

/**
 * What BM25 needs to know of some rows to weigh the words of one query. The counts of every shard, added up, let each
 * of them score as one index of the whole table would.
 *
 * @param fields by column id
 */
public record WordCounts(Map<String, Field> fields) {
    public static final WordCounts NONE = new WordCounts(Map.of());

    /**
     * One searched column.
     *
     * @param rows those that have any word in it
     * @param words in all of those
     * @param rowsByWord for each word of the query, the rows that have it
     */
    public record Field(long rows, long words, Map<String, Long> rowsByWord) {
        Field plus(Field other) {
            Map<String, Long> both = new HashMap<>(rowsByWord);
            other.rowsByWord.forEach((word, count) -> both.merge(word, count, Long::sum));
            return new Field(rows + other.rows, words + other.words, both);
        }
    }

    public WordCounts plus(WordCounts other) {
        Map<String, Field> both = new HashMap<>(fields);
        other.fields.forEach((name, field) -> both.merge(name, field, Field::plus));
        return new WordCounts(both);
    }

    /** The rows that have the word, in the field where it is commonest. */
    public long rowsWith(String word) {
        return fields.values().stream()
                .mapToLong(field -> field.rowsByWord().getOrDefault(word, 0L))
                .max()
                .orElse(0);
    }
}
