package dev.plinth.store.postgres.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.plinth.store.sql.connection.RowFramer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import java.util.List;

/**
 * Gives the driver whole messages only. It frees what it has read only when its input ends between two messages, so it
 * would otherwise keep nearly all of a long result in memory, and copy it over and over.
 */
final class PostgresFramer extends RowFramer {
    /** The SQLSTATE of a dropped row, in a class that the standard leaves to implementations. The message is the reason. */
    static final String DROPPED = "PL002";

    private static final int HEADER = 1 + Integer.BYTES;
    private static final byte DATA_ROW = 'D';
    private static final byte ERROR_RESPONSE = 'E';

    private long toDrop;

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (toDrop > 0) {
            drop(in);
            return;
        }
        int end = in.readerIndex();
        while (in.writerIndex() - end >= HEADER && sizeAt(in, end) <= in.writerIndex() - end) {
            end += (int) sizeAt(in, end);
        }
        if (end > in.readerIndex()) {
            release();
            out.add(in.readRetainedSlice(end - in.readerIndex()));
        } else if (in.readableBytes() >= HEADER && in.getByte(end) == DATA_ROW) {
            Dropped dropped = admit(sizeAt(in, end));
            if (dropped != null) {
                toDrop = sizeAt(in, end);
                drop(in);
                out.add(error(dropped));
            }
        }
    }

    private void drop(ByteBuf in) {
        int present = (int) Math.min(toDrop, in.readableBytes());
        in.skipBytes(present);
        toDrop -= present;
    }

    private static long sizeAt(ByteBuf in, int start) {
        return 1 + in.getUnsignedInt(start + 1);
    }

    /** The driver fails the statement with it once the server has finished. */
    private static ByteBuf error(Dropped reason) {
        byte[] fields = ("SERROR\0C" + DROPPED + "\0M" + reason + "\0\0").getBytes(US_ASCII);
        return Unpooled.buffer()
                .writeByte(ERROR_RESPONSE)
                .writeInt(Integer.BYTES + fields.length)
                .writeBytes(fields);
    }
}
