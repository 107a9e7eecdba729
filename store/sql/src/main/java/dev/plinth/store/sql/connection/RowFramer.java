package dev.plinth.store.sql.connection;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import org.jspecify.annotations.Nullable;

/**
 * Stands before a driver's decoder, and bounds the memory of what is still arriving. A driver holds and decodes a whole
 * row before a {@code RowBudget} can weigh it, and joins can make one row of any size. So a large row is charged here
 * first. If it has no room, its bytes are dropped and the driver is given an error in its place, which fails that
 * statement and leaves the connection usable.
 */
public abstract class RowFramer extends ByteToMessageDecoder {
    /** The driver's copy and the decoded values exist together. */
    private static final long LARGEST_ROW = HeapBudget.CAPACITY / 2;

    /** A smaller row is not worth the budget's lock. */
    private static final int LARGEST_UNCHARGED = 1 << 20;

    /** A connection does not know whom its rows are for, so all of them count as one client. */
    private static final String CLIENT = "database";

    private FairShare.@Nullable Claim claim;

    /** Why a row was dropped. Each protocol carries it through its driver as an error of its own kind. */
    public enum Dropped {
        TOO_LARGE,
        NO_ROOM;

        public PlinthException refusal() {
            return this == NO_ROOM
                    ? HeapBudget.exhausted()
                    : ErrorCode.LIMIT_EXCEEDED.because("One record, with those that it expands, is larger than the "
                            + LARGEST_ROW + " bytes that this server has memory for (MAX_RESPONSE_SIZE, -Xmx).");
        }
    }

    /** Finds room for the row that is arriving, now known to have at least this size. Null if there is room. */
    protected final @Nullable Dropped admit(long bytes) {
        if (bytes <= LARGEST_UNCHARGED) {
            return null;
        }
        if (claim == null) {
            claim = HeapBudget.claim(CLIENT);
        }
        if (bytes <= LARGEST_ROW && (bytes <= claim.size() || claim.tryGrow(bytes - claim.size()))) {
            return null;
        }
        release();
        return bytes > LARGEST_ROW ? Dropped.TOO_LARGE : Dropped.NO_ROOM;
    }

    /** The row has arrived, and the driver is about to take it. */
    protected final void release() {
        if (claim != null) {
            claim.close();
            claim = null;
        }
    }

    @Override
    protected final void handlerRemoved0(ChannelHandlerContext context) {
        release();
    }
}
