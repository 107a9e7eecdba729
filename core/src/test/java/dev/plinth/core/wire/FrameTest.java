package dev.plinth.core.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class FrameTest {
    @Test
    void aKindFromANewerNodeIsSkipped() {
        Buffer batch = Buffer.buffer();
        Frame.hint("first", new byte[] {1, 2}).writeTo(batch);
        Frame.hint("second", new byte[] {3}).writeTo(batch);

        List<Frame> frames = Frame.readAll(batch.setByte(0, (byte) '?'), 0);

        assertThat(frames).extracting(Frame::address).containsExactly("second");
        assertThat(frames.getFirst().body()).containsExactly(3);
    }
}
