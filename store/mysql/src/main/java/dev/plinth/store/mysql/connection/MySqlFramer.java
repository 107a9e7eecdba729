package dev.plinth.store.mysql.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.plinth.store.sql.connection.RowFramer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import java.util.List;

/**
 * Gives the driver whole messages only. A message of 16 MB or more comes as several packets, so its size shows packet
 * by packet. To the driver an error ends a result, so the rows after a dropped one are dropped as well.
 */
final class MySqlFramer extends RowFramer {
    /** The error number of a dropped row, far above any of a server's. The message is the reason. */
    static final int DROPPED = 65_000;

    private static final int HEADER = 4;
    private static final int FULL_PACKET = 0xFF_FFFF;
    private static final int END_OF_ROWS = 0xFE;
    private static final int ERROR = 0xFF;

    private boolean dropping;
    private boolean packetContinues;
    private boolean lastPacket;
    private int toDrop;
    private byte[] error = new byte[0];

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (dropping) {
            drop(in, out);
            return;
        }
        int whole = in.readerIndex();
        long end = whole;
        while (in.writerIndex() - end >= HEADER) {
            int length = in.getUnsignedMediumLE((int) end);
            end += HEADER + length;
            if (length < FULL_PACKET && end <= in.writerIndex()) {
                whole = (int) end;
            }
        }
        if (whole > in.readerIndex()) {
            release();
            out.add(in.readRetainedSlice(whole - in.readerIndex()));
            return;
        }
        Dropped dropped = admit(end - whole);
        if (dropped != null) {
            dropping = true;
            error = ("#HY000" + dropped).getBytes(US_ASCII);
            drop(in, out);
        }
    }

    /** The error is given when the result has ended, since the driver then sends its next statement. */
    private void drop(ByteBuf in, List<Object> out) {
        if (toDrop == 0) {
            if (in.readableBytes() <= HEADER) {
                return;
            }
            int length = in.getUnsignedMediumLE(in.readerIndex());
            int first = in.getUnsignedByte(in.readerIndex() + HEADER);
            lastPacket = !packetContinues && length < FULL_PACKET && (first == END_OF_ROWS || first == ERROR);
            packetContinues = length == FULL_PACKET;
            toDrop = HEADER + length;
        }
        int present = Math.min(toDrop, in.readableBytes());
        in.skipBytes(present);
        toDrop -= present;
        if (toDrop == 0 && lastPacket) {
            dropping = false;
            out.add(Unpooled.buffer()
                    .writeMediumLE(1 + Short.BYTES + error.length)
                    .writeByte(0)
                    .writeByte(ERROR)
                    .writeShortLE(DROPPED)
                    .writeBytes(error));
        }
    }
}
