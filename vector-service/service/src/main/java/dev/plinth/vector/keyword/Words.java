package dev.plinth.vector.keyword;

import dev.plinth.core.schema.KeywordSearch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;

/** The words of a text, as the keyword index sees them. */
public final class Words {
    private Words() {}

    /** Each different term, with the way in which the text first spells it. */
    public static Map<String, String> of(String text, KeywordSearch.Language language) {
        Map<String, String> spellings = new HashMap<>();
        try (TokenStream tokens = Analyzers.of(language).tokenStream("", text)) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            OffsetAttribute place = tokens.addAttribute(OffsetAttribute.class);
            tokens.reset();
            while (tokens.incrementToken()) {
                spellings.putIfAbsent(term.toString(), text.substring(place.startOffset(), place.endOffset()));
            }
            tokens.end();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return spellings;
    }
}
