package dev.plinth.core.contract.stream;

/** How a long result or a file crosses the bus: one side offers a stream, and the other asks for it piece by piece. */
public final class StreamContract {
    private StreamContract() {}

    /** Names a stream that one reader, in any process, may open. */
    public record Offer(String node, String id) {}

    /** Some bytes of a stream. An empty chunk that is not the last only shows that the source is still at work. */
    public record Chunk(byte[] bytes, boolean last) implements Piece {
        /** About the most that a source puts in one chunk. */
        public static final int SIZE = 256 * 1024;

        public static final Chunk END = new Chunk(new byte[0], true);
        public static final Chunk NOT_YET = new Chunk(new byte[0], false);
    }

    /** One item of a stream. Jackson must be able to write and read it. */
    public interface Piece {
        /** Whether the source ends with this piece. */
        boolean last();
    }
}
