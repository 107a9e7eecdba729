package dev.plinth.langchain4j;

import static dev.langchain4j.store.embedding.filter.Filter.not;
import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.store.embedding.filter.Filter;
import org.junit.jupiter.api.Test;

class MetadataFilterTest {
    private static final Filter NEW = metadataKey("year").isGreaterThan(2000);
    private static final Filter ABOUT_TEA = metadataKey("topic").containsString("Tea");

    @Test
    void aChainOfConditionsIsOneList() {
        assertThat(json(NEW.and(NEW).and(NEW)).path("_and")).hasSize(3).containsOnly(json(NEW));
    }

    @Test
    void aKeyIsANameWhateverItHolds() {
        assertThat(json(metadataKey("a.b`c").isEqualTo("x"))).hasToString("{\"metadata.`a.b``c`\":{\"_eq\":\"x\"}}");
    }

    /** The server's "contains" ignores case, so its negation would leave out "tea", which the filter keeps. */
    @Test
    void aNegatedContainsIsLeftToTheClient() {
        assertThat(json(not(NEW.or(ABOUT_TEA))))
                .hasToString("{\"_and\":[{\"_not\":{\"metadata.`year`\":{\"_gt\":2000}}},{}]}");
    }

    @Test
    void whatTheServerFoundIsNarrowedByCase() {
        MetadataFilter filter = new MetadataFilter(ABOUT_TEA);

        assertThat(filter).accepts(about("Green Tea")).rejects(about("green tea"));
    }

    private static JsonNode json(Filter filter) {
        return new MetadataFilter(filter).json();
    }

    private static JsonNode about(String topic) {
        return ServerApi.JSON
                .createObjectNode()
                .set("metadata", ServerApi.JSON.createObjectNode().put("topic", topic));
    }
}
