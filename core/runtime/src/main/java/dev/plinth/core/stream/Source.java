package dev.plinth.core.stream;

import dev.plinth.core.contract.stream.StreamContract.Piece;
import io.vertx.core.Future;

/** Gives a piece only when asked for one, so it never runs ahead of its reader. */
public interface Source<T extends Piece> extends AutoCloseable {
    /** Not to be called while an earlier call is unanswered, nor after a failure or the last piece. */
    Future<T> next();

    /** Frees what the source holds, whether or not it was read to its end. It may be called more than once. */
    @Override
    void close();
}
