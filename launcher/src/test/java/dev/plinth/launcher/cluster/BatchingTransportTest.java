package dev.plinth.launcher.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchingTransportTest {
    private final Vertx vertx =
            Vertx.builder().withTransport(BatchingTransport.create()).build();
    private final NetClient client = vertx.createNetClient();

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatOneTaskWritesArrivesWholeInFewFlushes(boolean closedAtOnce) {
        List<String> messages = IntStream.range(0, 100).mapToObj(n -> n + ";").toList();
        String all = String.join("", messages);
        Promise<String> arrived = Promise.promise();
        Buffer received = Buffer.buffer();
        NetServer server = vertx.createNetServer()
                .connectHandler(socket -> socket.handler(bytes -> {
                    if (received.appendBuffer(bytes).length() >= all.length()) {
                        arrived.complete(received.toString());
                    }
                }))
                .listen(0, "127.0.0.1")
                .await();
        NetSocketInternal socket = (NetSocketInternal)
                client.connect(server.actualPort(), "127.0.0.1").await();

        AtomicInteger flushes = new AtomicInteger();
        socket.channelHandlerContext().executor().execute(() -> {
            socket.channelHandlerContext().pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
                @Override
                public void flush(ChannelHandlerContext context) {
                    flushes.incrementAndGet();
                    context.flush();
                }
            });
            messages.forEach(socket::write);
            if (closedAtOnce) {
                socket.close();
            }
        });

        assertThat(arrived.future().await()).isEqualTo(all);
        assertThat(flushes).hasValueBetween(2, 10);
    }
}
