package dev.plinth.vector.cluster;

import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.vector.keyword.Words;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Finds the words that many of a cluster's rows have, and few of the other rows. */
final class TagCounts {
    private static final int CHARACTERS_READ = 2_000;
    private static final int LONGEST_TAG = 40;

    /** Past this, words that have not been seen yet are too rare to matter. */
    private static final int MOST_COUNTS = 500_000;

    /** From this size of cluster on, a word that only one row has is not used as a tag. */
    private static final int ROWS_THAT_NEED_TWO = 4;

    private final KeywordSearch.Language language;
    private final Map<Integer, Tally> clusters = new HashMap<>();
    private final Map<String, Integer> rowsByTerm = new HashMap<>();
    private int rows;
    private int counts;

    private static final class Tally {
        final Map<String, Word> words = new HashMap<>();
        int rows;
    }

    /** @param spelling the shortest so far, which is mostly the word's plain form */
    private record Word(String spelling, int rows) {
        Word plus(Word other) {
            return new Word(other.spelling.length() < spelling.length() ? other.spelling : spelling, rows + other.rows);
        }
    }

    private record Tag(String spelling, double score) {}

    TagCounts(KeywordSearch.Language language) {
        this.language = language;
    }

    void add(int cluster, List<String> texts) {
        Tally tally = clusters.computeIfAbsent(cluster, _ -> new Tally());
        tally.rows++;
        rows++;
        String text = texts.stream()
                .map(whole -> whole.substring(0, Math.min(whole.length(), CHARACTERS_READ)))
                .collect(Collectors.joining("\n"));
        Words.of(text, language).forEach((term, spelling) -> {
            boolean known = tally.words.containsKey(term);
            if (known || (counts < MOST_COUNTS && isWord(spelling))) {
                counts += known ? 0 : 1;
                tally.words.merge(term, new Word(spelling.toLowerCase(Locale.ROOT), 1), Word::plus);
                rowsByTerm.merge(term, 1, Integer::sum);
            }
        });
    }

    /** The best first. */
    List<String> tags(int cluster, int count) {
        Tally tally = clusters.getOrDefault(cluster, new Tally());
        return tally.words.entrySet().stream()
                .filter(word -> word.getValue().rows() > 1 || tally.rows < ROWS_THAT_NEED_TWO)
                .map(word -> new Tag(word.getValue().spelling(), score(word.getKey(), word.getValue(), tally)))
                .filter(tag -> tag.score() > 0)
                .sorted(Comparator.comparingDouble(Tag::score).reversed().thenComparing(Tag::spelling))
                .map(Tag::spelling)
                .distinct()
                .limit(count)
                .toList();
    }

    /** The word's share of the cluster's rows, times the logarithm of how much greater that is than elsewhere. */
    private double score(String term, Word word, Tally tally) {
        double inside = (double) word.rows() / tally.rows;
        double outside = (rowsByTerm.getOrDefault(term, 0) - word.rows() + 1.0) / (rows - tally.rows + 1);
        return rows == tally.rows ? inside : inside * Math.log(inside / outside);
    }

    private static boolean isWord(String spelling) {
        return spelling.length() <= LONGEST_TAG
                && spelling.codePoints().anyMatch(Character::isLetter)
                && (spelling.length() > 1 || Character.isIdeographic(spelling.charAt(0)));
    }
}
