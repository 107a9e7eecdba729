package dev.plinth.core.contract.stream;

/** Some bytes of a stream. An empty chunk that is not the last only shows that the source is still at work. */
public record Chunk(byte[] bytes, boolean last) implements Piece {
    /** About the most that a source puts in one chunk. */
    public static final int SIZE = 256 * 1024;

    public static final Chunk END = new Chunk(new byte[0], true);
    public static final Chunk NOT_YET = new Chunk(new byte[0], false);
}
