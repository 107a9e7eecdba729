package dev.plinth.store.postgres.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;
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

class PostgresFramerTest {
    @Property(seed = "17", tries = 200)
    void theDriverGetsEveryMessageWholeHoweverTheNetworkCutsThem(
            @ForAll List<@IntRange(max = 40) Integer> lengths, @ForAll @IntRange(min = 1, max = 60) int cut) {
        ByteBuf stream = Unpooled.buffer();
        lengths.forEach(length -> stream.writeByte('D').writeInt(4 + length).writeZero(length));
        EmbeddedChannel channel = new EmbeddedChannel(new PostgresFramer());
        while (stream.isReadable()) {
            channel.writeInbound(Unpooled.copiedBuffer(stream.readSlice(Math.min(cut, stream.readableBytes()))));
        }

        assertThat(messages(channel))
                .isEqualTo(lengths.stream()
                        .map(length -> "D" + "\0".repeat(length))
                        .toList());
    }

    @Test
    void aRowWithNoRoomBecomesAnErrorAndWhatFollowsIsKept() {
        int length = 3 << 20;
        EmbeddedChannel channel = new EmbeddedChannel(new PostgresFramer());
        try (var everything = HeapBudget.claim("another")) {
            everything.grow(2 * HeapBudget.CAPACITY);
            channel.writeInbound(
                    Unpooled.buffer().writeByte('D').writeInt(4 + length).writeZero(10));
        }
        channel.writeInbound(Unpooled.buffer()
                .writeZero(length - 10)
                .writeByte('Z')
                .writeInt(5)
                .writeByte('I'));

        assertThat(messages(channel)).containsExactly("ESERROR\0CPL002\0MNO_ROOM\0\0", "ZI");
        assertThat(HeapBudget.used()).isZero();
    }

    /** Reading fails if a buffer ends inside a message. */
    private static List<String> messages(EmbeddedChannel channel) {
        List<String> messages = new ArrayList<>();
        for (ByteBuf given = channel.readInbound(); given != null; given = channel.readInbound()) {
            while (given.isReadable()) {
                char type = (char) given.readByte();
                messages.add(type + given.readString(given.readInt() - 4, US_ASCII));
            }
            given.release();
        }
        return messages;
    }
}
