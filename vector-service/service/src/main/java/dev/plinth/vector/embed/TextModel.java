package dev.plinth.vector.embed;

import dev.plinth.core.contract.search.EmbeddingContract;
import java.util.List;

/** Turns short texts into vectors. It blocks, and any number of threads may use it. */
interface TextModel {
    /** The longest text that the model reads whole. */
    int longestText();

    /** Refuses with {@code INVALID_VALUE} when a text is at fault, and with a 503 when trying later may help. */
    EmbeddingContract.Embeddings embed(List<String> texts);
}
