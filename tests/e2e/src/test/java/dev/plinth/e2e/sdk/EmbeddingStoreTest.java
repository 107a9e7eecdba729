package dev.plinth.e2e.sdk;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.langchain4j.PlinthEmbeddingStore;
import dev.plinth.langchain4j.PlinthStoreException;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What LangChain4j's own suite leaves out. */
class EmbeddingStoreTest {
    private static final Embedding EAST = Embedding.from(new float[] {1, 0});
    private static final List<String> KEYS = List.of("plain", "a.b", "`", "_or", "@now", "it's, (so)");
    private static final List<String> WORDS = List.of("cat", "Cat", "cát", "50%", "a_b", "'\\", "@now", "x,y");

    private final String table = Scratch.name("segments");
    private final PlinthEmbeddingStore store =
            Stores.builder().table(table).createTable(2).build();

    @Test
    void randomFiltersFindWhatLangChain4jItselfAccepts() {
        Random random = new Random(12);
        List<TextSegment> segments =
                IntStream.range(0, 60).mapToObj(index -> segment(random, index)).toList();
        store.addAll(fan(segments.size()), segments);

        for (int round = 0; round < 80; round++) {
            Filter filter = filter(random, 3);
            List<TextSegment> nearest = segments.stream()
                    .filter(segment -> filter.test(segment.metadata()))
                    .limit(5)
                    .toList();
            assertThat(search(filter, 5))
                    .as("%s", filter)
                    .extracting(EmbeddingMatch::embedded)
                    .isEqualTo(nearest);
        }
    }

    @Test
    void removingByContainsMindsCaseAndAccents() {
        store.addAll(
                fan(3),
                Stream.of("cat", "Cat", "cát")
                        .map(word -> TextSegment.from(word, Metadata.from("word", word)))
                        .toList());

        store.removeAll(metadataKey("word").containsString("cat"));

        assertThat(search(null, 9)).extracting(match -> match.embedded().text()).containsExactly("Cat", "cát");
    }

    @Test
    void aLongChainOfConditionsIsNotTooDeep() {
        store.add(EAST, TextSegment.from("found", new Metadata().put("page", 99)));
        Filter chain = IntStream.range(0, 100)
                .mapToObj(page -> metadataKey("page").isEqualTo(page))
                .reduce((one, other) -> one.or(other))
                .orElseThrow();

        assertThat(search(chain, 1)).hasSize(1);
    }

    @Test
    void anyIdIsReplacedWholeAndRemoved() {
        List<String> ids = List.of("..", "a/b?c#d", "1,2", "%2F +", "日本");
        store.addAll(
                ids,
                fan(ids.size()),
                ids.stream()
                        .map(id -> TextSegment.from(id, Metadata.from("old", id)))
                        .toList());
        store.add("..", EAST);

        assertThat(search(null, 9)).extracting(EmbeddingMatch::embeddingId).isEqualTo(ids);
        assertThat(search(metadataKey("old").isEqualTo(".."), 9)).isEmpty();

        store.removeAll(ids);
        store.remove("never there");
        assertThat(search(null, 9)).isEmpty();
    }

    @Test
    void moreThanABatchIsAddedAndRemovedByTwoAtOnce() {
        store.addAll(fan(1_100));
        assertThat(search(null, Integer.MAX_VALUE)).hasSize(1_100);

        CompletableFuture<Void> other = CompletableFuture.runAsync(store::removeAll);
        store.removeAll();
        other.join();

        assertThat(search(null, 9)).isEmpty();
    }

    @Test
    void aRefusalCarriesTheServersReasonAndWritesNothing() {
        assertThatExceptionOfType(PlinthStoreException.class)
                .isThrownBy(() -> store.addAll(List.of(EAST, Embedding.from(new float[] {1, 2, 3}))))
                .withMessageContaining("embedding")
                .returns(400, PlinthStoreException::status);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.add(EAST, TextSegment.from("text", new Metadata().put("size", Double.NaN))))
                .withMessageContaining("size");

        assertThat(search(null, 9)).isEmpty();
    }

    @Test
    void theTablesRulesHoldForAUser() {
        TestServer server = TestServer.shared();
        PlinthEmbeddingStore users =
                Stores.builder().table(table).token(server.newUser().token()).build();
        store.add(EAST);
        server.admin()
                .patch("/api/table_definition/" + table, Map.of("listRule", "", "deleteRule", "id = 'none'"))
                .ok();

        assertThatExceptionOfType(PlinthStoreException.class)
                .isThrownBy(() -> users.add(EAST))
                .returns("FORBIDDEN", PlinthStoreException::code);
        assertThatExceptionOfType(PlinthStoreException.class).isThrownBy(users::removeAll);
        assertThat(search(null, 9)).hasSize(1);
    }

    private List<EmbeddingMatch<TextSegment>> search(Filter filter, int most) {
        return store.search(EmbeddingSearchRequest.builder()
                        .queryEmbedding(EAST)
                        .filter(filter)
                        .maxResults(most)
                        .build())
                .matches();
    }

    /** Each is further from the east than the one before. */
    private static List<Embedding> fan(int count) {
        return IntStream.range(0, count)
                .mapToDouble(index -> 3.0 * index / count)
                .mapToObj(angle -> Embedding.from(new float[] {(float) Math.cos(angle), (float) Math.sin(angle)}))
                .toList();
    }

    private static TextSegment segment(Random random, int index) {
        Metadata metadata = new Metadata();
        KEYS.stream().filter(_ -> random.nextInt(4) > 0).forEach(key -> metadata.put(key, pick(random, WORDS)));
        return TextSegment.from(
                "segment " + index, random.nextBoolean() ? metadata.put("page", random.nextInt(9)) : metadata);
    }

    private static Filter filter(Random random, int depth) {
        String key = pick(random, KEYS);
        String word = pick(random, WORDS);
        return switch (random.nextInt(depth == 0 ? 6 : 12)) {
            case 0 -> metadataKey(key).isEqualTo(word);
            case 1 -> metadataKey(key).isNotIn(word, pick(random, WORDS));
            case 2 -> metadataKey(key).isGreaterThan(word);
            case 3, 4 -> metadataKey(key).containsString(word.substring(0, 2));
            case 5 -> metadataKey("page").isLessThanOrEqualTo(random.nextInt(9));
            case 6, 7 -> Filter.not(filter(random, depth - 1));
            case 8, 9 -> filter(random, depth - 1).and(filter(random, depth - 1));
            default -> filter(random, depth - 1).or(filter(random, depth - 1));
        };
    }

    private static String pick(Random random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
