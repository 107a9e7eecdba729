package dev.plinth.gateway.connection;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;

/** Weighs a WebSocket's frames from when they are decoded until their message is handed to its protocol. */
final class InboundFrames extends ChannelInboundHandlerAdapter implements Inbound {
    private static final int FOR_EACH_FRAME = 128;

    private long weight;
    private long fragmentsWeight;
    private long decodedBytes;
    private long completed;

    /** Takes over from the request that opened the socket, which is kept for as long as the socket is. */
    InboundFrames(Inbound upgrade) {
        this.weight = upgrade.weight();
        this.decodedBytes = upgrade.decodedBytes();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (!(message instanceof WebSocketFrame frame)) {
            context.fireChannelRead(message);
            return;
        }
        int size = frame.content().readableBytes();
        decodedBytes += headerBytes(size) + size;
        // Vert.x would queue a pong for every ping of a client that does not read.
        if (!(frame instanceof PingWebSocketFrame) || context.channel().isWritable()) {
            weight += FOR_EACH_FRAME + size;
            // A copy in the heap, since Vert.x does not release what waits on a paused connection when it closes.
            context.fireChannelRead(frame.replace(Unpooled.copiedBuffer(frame.content())));
        }
        frame.release();
    }

    void handled(io.vertx.core.http.WebSocketFrame frame) {
        long its = FOR_EACH_FRAME + (long) frame.binaryData().length();
        if (!frame.isText() && !frame.isBinary() && !frame.isContinuation()) {
            weight -= its;
        } else if (frame.isFinal()) {
            weight -= its + fragmentsWeight;
            fragmentsWeight = 0;
            completed++;
        } else {
            fragmentsWeight += its;
        }
    }

    @Override
    public Phase phase(long undecoded) {
        return undecoded > 0 || fragmentsWeight > 0 ? Phase.BODY : Phase.SERVER;
    }

    @Override
    public long decodedBytes() {
        return decodedBytes;
    }

    @Override
    public long completed() {
        return completed;
    }

    /** Fragments are joined in a buffer that doubles as it grows. */
    @Override
    public long weight() {
        return weight + fragmentsWeight;
    }

    /** Of a client's frame, with its mask (RFC 6455, section 5.2). Netty refuses any longer form. */
    private static int headerBytes(int payload) {
        return payload <= 125 ? 6 : payload <= 0xFFFF ? 8 : 14;
    }
}
