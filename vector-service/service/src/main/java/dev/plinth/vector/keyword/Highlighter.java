package dev.plinth.vector.keyword;

import dev.plinth.core.contract.search.IndexContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.uhighlight.DefaultPassageFormatter;
import org.apache.lucene.search.uhighlight.UnifiedHighlighter;

/** Finds the passages of a text that match a query. They are HTML: the text escaped, and its matches in marks. */
public final class Highlighter {
    private static final String FIELD = "text";
    private static final int PASSAGES = 2;
    private static final int MOST_CHARACTERS = 100_000;

    private Highlighter() {}

    public static IndexContract.Highlights highlight(IndexContract.Highlight request) {
        Analyzer analyzer = Analyzers.of(request.language());
        Query query = KeywordQuery.parse(request.query(), List.of(FIELD), analyzer);
        UnifiedHighlighter highlighter = UnifiedHighlighter.builderWithoutSearcher(analyzer)
                .withFormatter(new DefaultPassageFormatter("<mark>", "</mark>", " … ", true))
                .withMaxNoHighlightPassages(0)
                .withMaxLength(MOST_CHARACTERS)
                .build();
        List<String> passages = new ArrayList<>();
        try {
            for (String text : request.texts()) {
                String start = text.substring(0, Math.min(text.length(), MOST_CHARACTERS))
                        .replace('\0', ' ');
                Object found = highlighter.highlightWithoutSearcher(FIELD, query, start, PASSAGES);
                passages.add(found == null ? "" : found.toString().strip());
            }
        } catch (IOException impossibleInMemory) {
            throw new UncheckedIOException(impossibleInMemory);
        }
        return new IndexContract.Highlights(passages);
    }
}
