package dev.plinth.store.mysql.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.capacity.HeapBudget;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class MySqlFramerTest {
    private static final int FULL_PACKET = 0xFF_FFFF;

    @Property(seed = "17", tries = 200)
    void theDriverGetsEveryPacketWholeHoweverTheNetworkCutsThem(
            @ForAll List<@IntRange(max = 40) Integer> lengths, @ForAll @IntRange(min = 1, max = 60) int cut) {
        ByteBuf stream = Unpooled.buffer();
        lengths.forEach(length -> stream.writeMediumLE(length).writeByte(0).writeZero(length));

        assertThat(packets(stream, cut))
                .isEqualTo(lengths.stream().map("\0"::repeat).toList());
    }

    @Test
    void aRowWithNoRoomEndsItsResultWithAnErrorAndTheNextResultIsKept() {
        ByteBuf stream = Unpooled.buffer();
        stream.writeMediumLE(FULL_PACKET).writeByte(0).writeZero(FULL_PACKET);
        // The rest of that row only looks like the end of the result.
        stream.writeMediumLE(1).writeByte(1).writeByte(0xFE);
        stream.writeMediumLE(2).writeByte(2).writeZero(2);
        stream.writeMediumLE(1).writeByte(3).writeByte(0xFE);
        stream.writeMediumLE(1).writeByte(0).writeByte('n');

        try (var everything = HeapBudget.claim("another")) {
            everything.grow(2 * HeapBudget.CAPACITY);
            assertThat(packets(stream, 65_536))
                    .satisfiesExactly(
                            error -> assertThat(error).startsWith("\u00FF").endsWith("#HY000NO_ROOM"),
                            next -> assertThat(next).isEqualTo("n"));
        }
    }

    /** Reading fails if a buffer ends inside a packet. */
    private static List<String> packets(ByteBuf stream, int cut) {
        EmbeddedChannel channel = new EmbeddedChannel(new MySqlFramer());
        while (stream.isReadable()) {
            channel.writeInbound(Unpooled.copiedBuffer(stream.readSlice(Math.min(cut, stream.readableBytes()))));
        }
        List<String> packets = new ArrayList<>();
        for (ByteBuf given = channel.readInbound(); given != null; given = channel.readInbound()) {
            while (given.isReadable()) {
                int length = given.readUnsignedMediumLE();
                packets.add(given.skipBytes(1).readString(length, ISO_8859_1));
            }
            given.release();
        }
        return packets;
    }
}
