package dev.plinth.launcher.cluster;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.transport.Transport;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Vert.x flushes each message of the bus and each pipelined statement by itself, at the cost of a system call. With
 * this transport, what one turn of the event loop writes to an outgoing connection leaves in batches. Vert.x gives no
 * other way to the bus's connections.
 */
record BatchingTransport(Transport plain) implements Transport {
    /** With much larger batches, the receiver idles while the sender fills one. */
    private static final int MOST_IN_BATCH = 16;

    /** Over the native transport, where there is one. */
    static Transport create() {
        Transport preferred = Transport.nativeTransport();
        return new BatchingTransport(preferred != null && preferred.available() ? preferred : Transport.NIO);
    }

    @Override
    public String name() {
        return plain.name();
    }

    @Override
    public boolean available() {
        return plain.available();
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return plain.unavailabilityCause();
    }

    /** A proxy, so that a method which a later Vert.x adds still reaches the plain transport. */
    @Override
    public io.vertx.core.spi.transport.Transport implementation() {
        var type = io.vertx.core.spi.transport.Transport.class;
        var target = plain.implementation();
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, arguments) -> {
                    if (method.getName().equals("channelFactory")) {
                        return batching(target.channelFactory((boolean) arguments[0]));
                    }
                    try {
                        return method.invoke(target, arguments);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                }));
    }

    private static ChannelFactory<Channel> batching(ChannelFactory<? extends Channel> channels) {
        return () -> {
            Channel channel = channels.newChannel();
            channel.pipeline().addLast(new Installer());
            return channel;
        };
    }

    /** When a channel connects it has its TLS handler, if any, and not yet Vert.x's own, so the batches form between the two. */
    private static final class Installer extends ChannelOutboundHandlerAdapter {
        @Override
        public void connect(
                ChannelHandlerContext context, SocketAddress remote, SocketAddress local, ChannelPromise promise) {
            context.pipeline().addLast(new FlushConsolidationHandler(MOST_IN_BATCH, true));
            var _ = context.connect(remote, local, promise);
            context.pipeline().remove(this);
        }
    }
}
