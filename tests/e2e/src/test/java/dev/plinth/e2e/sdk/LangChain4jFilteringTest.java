package dev.plinth.e2e.sdk;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreWithFilteringIT;

/** LangChain4j's own tests of adding, searching, metadata and filters. */
class LangChain4jFilteringTest extends EmbeddingStoreWithFilteringIT {
    private static final EmbeddingStore<TextSegment> STORE =
            Stores.builder().createTable(Stores.DIMENSIONS).build();

    @Override
    protected EmbeddingStore<TextSegment> embeddingStore() {
        return STORE;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return Stores.MODEL;
    }

    @Override
    protected void clearStore() {
        STORE.removeAll();
    }

    @Override
    protected boolean supportsContains() {
        return true;
    }
}
