package dev.plinth.vector.keyword;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.contract.search.WordCounts;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KeywordIndexTest {
    private static final List<Long> COLUMNS = List.of(7L);

    private final MemoryBudget budget = new MemoryBudget(64 << 20);
    private final KeywordIndex index = new KeywordIndex(COLUMNS, KeywordSearch.Language.ENGLISH, budget);

    @BeforeEach
    void fill() {
        index.apply(List.of(
                row("1", "Baking bread at home, with flour from the mill"),
                row("2", "Bread"),
                row("3", "The café bakes at night")));
    }

    @AfterEach
    void close() {
        index.close();
        assertThat(budget.taken()).isZero();
    }

    @Test
    void aShortTextRanksAboveALongOneWithTheSameWord() {
        assertThat(find(index, "bread", null)).containsExactly("2", "1");
    }

    @Test
    void wordFormsCaseAndAccentsDoNotMatter() {
        assertThat(find(index, "BAKED", null)).containsExactlyInAnyOrder("1", "3");
        assertThat(find(index, "cafe", null)).containsExactly("3");
    }

    @Test
    void aPhraseMatchesOnlyInItsOrder() {
        assertThat(find(index, "\"baking bread\"", null)).containsExactly("1");
        assertThat(find(index, "\"bread baking\"", null)).isEmpty();
    }

    @Test
    void aRowIsReplacedOrRemovedByItsKey() {
        index.apply(List.of(row("1", "Soup"), SourceContract.Row.gone("2")));

        assertThat(find(index, "bread", null)).isEmpty();
        assertThat(find(index, "soup", null)).containsExactly("1");
    }

    @Test
    void aSearchCanBeKeptToSomeKeys() {
        assertThat(find(index, "bread", List.of("1", "3"))).containsExactly("1");
    }

    @Test
    void aRestoredSnapshotAnswersAsTheIndexDid() throws IOException {
        ByteArrayOutputStream saved = new ByteArrayOutputStream();
        try (SnapshotOutput out = SnapshotOutput.foreign(saved, new Stamp("test", 1))) {
            index.save(out);
        }
        try (KeywordIndex restored = new KeywordIndex(COLUMNS, KeywordSearch.Language.ENGLISH, budget)) {
            restored.restore(SnapshotInput.foreign(new ByteArrayInputStream(saved.toByteArray())));

            assertThat(find(restored, "bread night", null)).hasSize(3).isEqualTo(find(index, "bread night", null));
        }
    }

    @Test
    void aHighlightEscapesTheText() {
        IndexContract.Highlight request =
                new IndexContract.Highlight(KeywordSearch.Language.ENGLISH, "bread", List.of("<b> bread", "soup"));

        assertThat(Highlighter.highlight(request).passages()).containsExactly("&lt;b&gt; <mark>bread</mark>", "");
    }

    private static SourceContract.Row row(String key, String text) {
        return new SourceContract.Row(key, null, List.of(text));
    }

    private static List<String> find(KeywordIndex index, String query, List<String> among) {
        IndexContract.Words words = new IndexContract.Words(null, query, COLUMNS);
        return index.matching(new IndexContract.Matching(words, WordCounts.NONE, 10, among)).stream()
                .map(Hit::key)
                .toList();
    }
}
