package dev.plinth.e2e.sdk;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreWithRemovalIT;
import org.junit.jupiter.api.BeforeEach;

/** LangChain4j's own tests of removing. */
class LangChain4jRemovalTest extends EmbeddingStoreWithRemovalIT {
    private static final EmbeddingStore<TextSegment> STORE =
            Stores.builder().createTable(Stores.DIMENSIONS).build();

    @BeforeEach
    void empty() {
        STORE.removeAll();
    }

    @Override
    protected EmbeddingStore<TextSegment> embeddingStore() {
        return STORE;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return Stores.MODEL;
    }
}
