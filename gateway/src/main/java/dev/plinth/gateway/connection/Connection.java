package dev.plinth.gateway.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.gateway.connection.Inbound.Phase;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.AttributeKey;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.net.impl.ConnectionBase;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Watches one client's connection from the front of its Netty pipeline. It counts what the connection holds against the
 * client's share, and closes it when the client is too slow or the room is needed. Belongs to its event loop.
 */
public final class Connection extends ChannelInboundHandlerAdapter {
    private static final AttributeKey<Connection> KEY = AttributeKey.valueOf(Connection.class.getName());

    /** The bytes that a connection may hold without claiming them from the shared budget, so an ordinary request takes no lock. */
    private static final int ALLOWANCE = 8 * 1024;

    /** A connection that buffers this much, apart from the request being served, is among the first closed when memory is short. */
    private static final int HEAVY = 64 * 1024;

    private final ConnectionLimits limits;
    private final RefusalLog refusals;
    private final Channel channel;
    private final InetAddress peer;
    private final String network;
    private final InboundRequests requests;
    private final ReadDeadline deadline;
    private final FairShare.Claim slot;
    private String client;
    private FairShare.Claim buffers;
    private long buffered;
    private Inbound inbound;
    private long bytesRead;

    /** The decoder's buffer, which keeps its size until it is empty. */
    private long undecodedWeight;

    private @Nullable StallListener stallListener;
    private boolean slotStalled;
    private boolean tunnelled;
    private volatile boolean closing;

    /** Called twice a second. */
    @FunctionalInterface
    public interface StallListener {
        void isStalled(boolean stalled);
    }

    Connection(ConnectionLimits limits, RefusalLog refusals, Channel channel, InboundRequests requests) {
        this.limits = limits;
        this.refusals = refusals;
        this.channel = channel;
        this.peer = ((InetSocketAddress) channel.remoteAddress()).getAddress();
        this.network = Networks.of(peer);
        this.requests = requests;
        this.inbound = requests;
        this.deadline = new ReadDeadline(limits);
        this.client = network;
        this.slot = limits.slots().claim(network);
        this.buffers = limits.buffers().claim(network);
    }

    public static Connection of(HttpServerRequest request) {
        return requireNonNull(
                ((ConnectionBase) request.connection()).channel().attr(KEY).get());
    }

    /** The address of the TCP peer. Forwarding headers are ignored. */
    public InetAddress peer() {
        return peer;
    }

    /** The {@linkplain Networks network} of the other end. */
    public String network() {
        return network;
    }

    /** About the heap that the head of the present request takes. */
    public long headWeight() {
        return requests.servedHeadWeight();
    }

    /** Lets the body that is arriving pause for this much longer, for a reader with a timeout of its own. */
    public void allowPauses(Duration more) {
        deadline.extend(inbound.completed(), more);
    }

    /** For the body that is arriving; null once it has come. */
    public void watchStalls(@Nullable StallListener listener) {
        stallListener = listener;
    }

    /** The connection now carries a WebSocket, so it counts against the limit on sockets and no longer that on connections. */
    public void upgraded(ServerWebSocket socket) {
        InboundFrames frames = new InboundFrames(requests);
        channel.pipeline().addBefore("handler", "frames", frames);
        socket.frameHandler(frames::handled);
        inbound = frames;
        slot.close();
    }

    /** From here on its bytes are passed on as they are, at the pace of whoever takes them. */
    public void tunnelled() {
        tunnelled = true;
        buffers.close();
        markSlot(false);
    }

    /** What it holds counts from now on against this account, and not against its address. */
    public void belongsTo(String account) {
        if (!account.equals(client) && !closing) {
            client = account;
            buffers.close();
            buffers = limits.buffers().claim(account);
            buffered = 0;
            settle();
        }
    }

    /** Drops what is unsent, where Vert.x's own close would wait for the client to read it. Any thread may call it. */
    public void abort() {
        closing = true;
        ChannelHandlerContext front = channel.pipeline().context(this);
        if (front != null) {
            var _ = front.close();
        }
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        channel.attr(KEY).set(this);
        if (slot.tryGrow(1)) {
            markSlot(true);
        } else {
            refuse(tooMany());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (closing) {
            bytes.release();
            return;
        }
        bytesRead += bytes.readableBytes();
        int capacity = bytes.capacity();
        context.fireChannelRead(bytes);
        if (!tunnelled) {
            undecodedWeight = undecoded() <= 0 ? 0 : Math.max(undecodedWeight, capacity + 2 * undecoded());
            settle();
            if (slotStalled && deadline.hasMovedOn(inbound.completed())) {
                markSlot(false);
            }
        }
    }

    void begin(HttpServerRequest request) {
        // If kept open while idle, it could be evicted just as its client sends the next request.
        if (requests.idleWeight() > HEAVY) {
            request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        if (requests.begin(request)) {
            channel.eventLoop()
                    .execute(() -> channel.pipeline()
                            .fireChannelRead(Unpooled.EMPTY_BUFFER)
                            .fireChannelReadComplete());
        }
    }

    void tick() {
        if (tunnelled || closing) {
            return;
        }
        Phase phase = inbound.phase(undecoded());
        deadline.tick(phase, inbound.completed(), bytesRead, channel.config().isAutoRead());
        if (deadline.hasPassed()) {
            timeOut(phase);
            return;
        }
        settle();
        markSlot(deadline.isStalled() || phase == Phase.FIRST_REQUEST || phase == Phase.HEAD);
        if (stallListener != null) {
            stallListener.isStalled(deadline.isStalled());
        }
    }

    void closed() {
        closing = true;
        slot.close();
        buffers.close();
        requests.dropUnfinishedHead();
    }

    private long undecoded() {
        return bytesRead - inbound.decodedBytes();
    }

    private void settle() {
        long wanted = Math.max(0, undecodedWeight + inbound.weight() - ALLOWANCE);
        long change = wanted - buffered;
        buffered = wanted;
        if (change < 0) {
            buffers.shrink(-change);
        } else if (change > 0 && !buffers.tryGrow(change)) {
            refuse(tooMuch());
            return;
        }
        if (wanted == 0) {
            return;
        }
        if (inbound.isOnlyServing() && undecoded() < ALLOWANCE) {
            buffers.revocable(null);
        } else if (wanted > HEAVY) {
            buffers.stalled(() -> refuse(tooMuch()));
        } else {
            buffers.revocable(() -> refuse(tooMuch()));
        }
    }

    private void markSlot(boolean stalled) {
        if (stalled && !slotStalled) {
            slot.stalled(() -> refuse(tooMany()));
        } else if (!stalled && slotStalled) {
            slot.revocable(null);
        }
        slotStalled = stalled;
    }

    /** Browsers open connections that they may never use, which is no fault. */
    private void timeOut(Phase phase) {
        long seconds = limits.readTimeout().toSeconds();
        switch (phase) {
            case HEAD ->
                refuse(ErrorCode.REQUEST_TIMEOUT.because(
                        "The request's headers did not come within " + seconds + " s (READ_TIMEOUT)."));
            case BODY ->
                refuse(ErrorCode.REQUEST_TIMEOUT.because("The body came at under " + limits.slowestRate()
                        + " bytes a second (MIN_BODY_RATE), and fell too far behind (READ_TIMEOUT)."));
            case UNWANTED_BODY ->
                refuse(ErrorCode.REQUEST_TIMEOUT.because(
                        "The body had not ended " + seconds + " s after its answer (READ_TIMEOUT)."));
            default -> abort();
        }
    }

    /** Any thread may call it. */
    private void refuse(PlinthException reason) {
        closing = true;
        if (!channel.eventLoop().inEventLoop()) {
            channel.eventLoop().execute(() -> refuse(reason));
            return;
        }
        ChannelHandlerContext front = channel.pipeline().context(this);
        if (front == null || !channel.isActive()) {
            return;
        }
        refusals.add(reason, client);
        if (inbound.mayAnswer() && inbound.phase(undecoded()) != Phase.NEXT_REQUEST && channel.isWritable()) {
            var _ = front.writeAndFlush(response(reason));
        }
        abort();
    }

    /** Writes straight to the Netty channel, since Vert.x may have no request to answer. Vert.x only sees the connection close. */
    private static ByteBuf response(PlinthException reason) {
        byte[] body = Json.bytes(Json.object()
                .put("status", reason.status())
                .put("code", reason.code().name())
                .put("message", reason.getMessage())
                .put("requestId", "")
                .set("details", reason.details()));
        String head = "HTTP/1.1 " + HttpResponseStatus.valueOf(reason.status())
                + "\r\nconnection: close\r\nretry-after: 1\r\ncontent-type: application/json; charset=utf-8"
                + "\r\ncontent-length: " + body.length + "\r\n\r\n";
        return Unpooled.wrappedBuffer(head.getBytes(US_ASCII), body);
    }

    private PlinthException tooMany() {
        return ErrorCode.OVERLOADED.because(
                "The server has " + limits.slots().capacity() + " connections open (MAX_CONNECTIONS).");
    }

    private static PlinthException tooMuch() {
        return ErrorCode.OVERLOADED.because(
                "Unfinished requests hold all the memory that they may have (-Xmx). Try again shortly.");
    }
}
