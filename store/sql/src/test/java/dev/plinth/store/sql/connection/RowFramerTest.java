package dev.plinth.store.sql.connection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.capacity.HeapBudget;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The charge for a row that is arriving, apart from any protocol. */
class RowFramerTest {
    private static final long LARGEST = HeapBudget.CAPACITY / 2;

    @Test
    void aRowOfMoreThanHalfTheBudgetIsTooLarge() {
        assertThat(new Framer().admit(LARGEST + 1)).isEqualTo(RowFramer.Dropped.TOO_LARGE);
    }

    @Test
    void largeRowsShareTheBudgetAndALostConnectionGivesItsPartBack() {
        List<Framer> framers = Stream.generate(Framer::new).limit(3).toList();
        List<EmbeddedChannel> connections =
                framers.stream().map(EmbeddedChannel::new).toList();

        assertThat(framers.stream().map(framer -> framer.admit(LARGEST)).filter(Objects::nonNull))
                .containsOnly(RowFramer.Dropped.NO_ROOM);
        assertThat(framers.getLast().admit(1_000)).as("a small row").isNull();

        connections.forEach(EmbeddedChannel::finishAndReleaseAll);

        Framer next = new Framer();
        assertThat(next.admit(LARGEST)).isNull();
        next.release();
    }

    private static final class Framer extends RowFramer {
        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
            out.add(in.readRetainedSlice(in.readableBytes()));
        }
    }
}
