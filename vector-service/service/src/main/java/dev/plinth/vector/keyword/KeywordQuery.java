package dev.plinth.vector.keyword;

import dev.plinth.core.error.ErrorCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.CombinedFieldQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/** Words, and phrases in double quotes. No other character has a meaning, so no text is malformed. */
final class KeywordQuery {
    /** Lucene takes 1,024 clauses, of which a filter needs one. */
    private static final int MOST_TERMS = 1_000;

    private static final Pattern QUOTE = Pattern.compile("[\"“”]");

    private KeywordQuery() {}

    private record Word(String term, int position) {}

    /** Matches when any word or phrase does. A word is scored as if the fields were one. */
    static Query parse(String text, List<String> fields, Analyzer analyzer) {
        String[] parts = QUOTE.split(text, -1);
        List<Query> clauses = new ArrayList<>();
        int terms = 0;
        for (int index = 0; index < parts.length; index++) {
            List<Word> words = words(parts[index], analyzer);
            terms += words.size() * fields.size();
            if (terms > MOST_TERMS) {
                throw ErrorCode.LIMIT_EXCEEDED.because(
                        "The query has more than " + MOST_TERMS / fields.size() + " words.");
            }
            boolean quoted = index % 2 == 1 && index < parts.length - 1;
            if (quoted && words.size() > 1) {
                clauses.add(new DisjunctionMaxQuery(
                        fields.stream().map(field -> phrase(field, words)).toList(), 0));
            } else {
                words.forEach(word -> clauses.add(word(word.term(), fields)));
            }
        }
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        clauses.forEach(clause -> any.add(clause, BooleanClause.Occur.SHOULD));
        return any.build();
    }

    /** Every term that the query looks for. */
    static Set<String> terms(String text, Analyzer analyzer) {
        return QUOTE.splitAsStream(text)
                .flatMap(part -> words(part, analyzer).stream())
                .map(Word::term)
                .collect(Collectors.toSet());
    }

    private static Query word(String term, List<String> fields) {
        if (fields.size() == 1) {
            return new TermQuery(new Term(fields.getFirst(), term));
        }
        CombinedFieldQuery.Builder combined = new CombinedFieldQuery.Builder(term);
        fields.forEach(combined::addField);
        return combined.build();
    }

    private static Query phrase(String field, List<Word> words) {
        PhraseQuery.Builder phrase = new PhraseQuery.Builder();
        words.forEach(word -> phrase.add(new Term(field, word.term()), word.position()));
        return phrase.build();
    }

    private static List<Word> words(String text, Analyzer analyzer) {
        try (TokenStream tokens = analyzer.tokenStream("", text)) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            PositionIncrementAttribute step = tokens.addAttribute(PositionIncrementAttribute.class);
            List<Word> words = new ArrayList<>();
            tokens.reset();
            int position = 0;
            while (tokens.incrementToken()) {
                position += step.getPositionIncrement();
                words.add(new Word(term.toString(), position));
            }
            tokens.end();
            return words;
        } catch (IOException impossibleInMemory) {
            throw new UncheckedIOException(impossibleInMemory);
        }
    }
}
