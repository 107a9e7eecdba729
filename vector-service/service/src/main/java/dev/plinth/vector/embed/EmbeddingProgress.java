package dev.plinth.vector.embed;

import org.jspecify.annotations.Nullable;

/**
 * How far the embedding of one column has come, as the database keeps it. First comes a pass over the whole table,
 * and then its events from the moment that the pass began.
 *
 * @param after the last key of the pass so far
 */
record EmbeddingProgress(String recipe, Pass pass, @Nullable String after, long position) {
    enum Pass {
        /** Embeds the rows that have no vector. */
        MISSING,
        /** Embeds every row, since any vector may be out of date. */
        ALL,
        DONE
    }

    EmbeddingProgress passedTo(String key) {
        return new EmbeddingProgress(recipe, pass, key, position);
    }

    EmbeddingProgress followedTo(long newPosition) {
        return new EmbeddingProgress(recipe, Pass.DONE, null, newPosition);
    }
}
