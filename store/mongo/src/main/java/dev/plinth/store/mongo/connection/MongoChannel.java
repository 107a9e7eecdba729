package dev.plinth.store.mongo.connection;

import com.mongodb.connection.TransportSettings;
import dev.plinth.core.memory.HeapSize;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A connection to MongoDB on which large replies take turns. The driver holds a whole reply, of up to 16 MB, before it
 * gives out any of its documents, and one for each connection of the pool would fill a small heap. So a connection
 * stops reading when a large reply begins, until there is room for it. The driver makes these by reflection.
 */
public final class MongoChannel extends NioSocketChannel {
    private static final int LARGEST_WITHOUT_TURN = 1 << 20;
    private static final int TURNS = Math.clamp(HeapSize.shareOfHeap(1.0 / 8) / (16 << 20), 1, 1_024);

    /** Replies are decoded on these threads, so no more are decoded at once than have turns. */
    private static final EventLoopGroup THREADS = new MultiThreadIoEventLoopGroup(
            Math.min(TURNS, Runtime.getRuntime().availableProcessors()),
            new DefaultThreadFactory("mongodb", true),
            NioIoHandler.newFactory());

    /** Those that have a turn come first, and the others wait behind them. */
    private static final Queue<MongoChannel> LINE = new ArrayDeque<>();

    public MongoChannel() {
        pipeline().addLast(new Replies());
    }

    static TransportSettings transport() {
        return TransportSettings.nettyBuilder()
                .eventLoopGroup(THREADS)
                .socketChannelClass(MongoChannel.class)
                .build();
    }

    private void joinLine() {
        synchronized (LINE) {
            LINE.add(this);
            config().setAutoRead(LINE.size() <= TURNS);
        }
    }

    private void leaveLine() {
        synchronized (LINE) {
            if (LINE.remove(this)) {
                config().setAutoRead(true);
                LINE.stream().limit(TURNS).forEach(next -> next.config().setAutoRead(true));
            }
        }
    }

    /** Follows the messages, each of which begins with its length in four bytes, the lowest first. */
    private final class Replies extends ChannelInboundHandlerAdapter {
        private int length;
        private int seen;
        private boolean inLine;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            follow((ByteBuf) message);
            context.fireChannelRead(message);
            boolean large = seen >= Integer.BYTES && length > LARGEST_WITHOUT_TURN;
            if (large != inLine) {
                inLine = large;
                if (large) {
                    joinLine();
                } else {
                    leaveLine();
                }
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            leaveLine();
            context.fireChannelInactive();
        }

        private void follow(ByteBuf bytes) {
            int at = bytes.readerIndex();
            while (at < bytes.writerIndex()) {
                int step = 1;
                if (seen < Integer.BYTES) {
                    length |= bytes.getUnsignedByte(at) << (Byte.SIZE * seen);
                } else {
                    step = Math.clamp(length - seen, 1, bytes.writerIndex() - at);
                }
                at += step;
                seen += step;
                if (seen > Integer.BYTES && seen >= length) {
                    length = 0;
                    seen = 0;
                }
            }
        }
    }
}
