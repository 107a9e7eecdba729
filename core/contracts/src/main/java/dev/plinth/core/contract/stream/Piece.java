package dev.plinth.core.contract.stream;

/** One item of a {@link Source}. It must survive Jackson. */
public interface Piece {
    /** Whether the source ends with this piece. */
    boolean last();
}
