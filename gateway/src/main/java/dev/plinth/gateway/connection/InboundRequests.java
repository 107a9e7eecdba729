package dev.plinth.gateway.connection;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.impl.http1.VertxHttpRequestDecoder;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Vert.x's decoder of requests, which also weighs what it decodes. Vert.x tells nothing of a request before its head ends. */
final class InboundRequests extends VertxHttpRequestDecoder implements Inbound {
    private static final int FOR_EACH_REQUEST = 512;

    /** A header or a chunk of one byte is still several objects. */
    private static final int FOR_EACH_PART = 128;

    private static final int ORDINARY_HEAD = 32 * 1024;

    /** Some clients send a line break after a body. It is not the start of a request. */
    private static final int LINE_BREAK = 2;

    /**
     * How many heads and chunks of pipelined requests are decoded ahead. Vert.x stops reading once it holds eight, and
     * keeps them after a close for as long as the request before them is worked on.
     */
    private static final int MOST_PARTS_AHEAD = 32;

    /** Pipelined, behind the one being served. */
    private final Queue<Arrival> waiting = new ArrayDeque<>(1);

    private long waitingWeight;
    private int partsAhead;
    private boolean heldBack;
    private @Nullable Arrival served;
    private @Nullable Arrival arriving;
    /** The request whose headers are being decoded. */
    private @Nullable HttpMessage unfinished;

    private long decodedBytes;
    private long completed;

    /** Of the head or the trailers that are being decoded. */
    private long headWeight;

    /** The decoder keeps a buffer of this size for as long as the connection lasts. */
    private long longestLine;

    private static final class Arrival {
        long headWeight;
        long bodyBytes;
        long chunks;
        int partsAhead;

        @Nullable
        HttpServerRequest request;

        Arrival(long headWeight) {
            this.headWeight = headWeight;
        }

        /** Chunks are taken to be of one size. */
        long weight() {
            long unread = bodyBytes - (request == null ? 0 : request.bytesRead());
            return headWeight
                    + (unread == 0 ? 0 : unread + FOR_EACH_PART * Math.round((double) chunks * unread / bodyBytes));
        }

        boolean isAnswered() {
            return request != null && request.response().ended();
        }
    }

    InboundRequests(Http1ServerConfig config) {
        super(config);
    }

    /**
     * Vert.x begins requests in the order in which they were decoded.
     *
     * @return whether bytes were held back, which may now be decoded
     */
    boolean begin(HttpServerRequest request) {
        served = waiting.remove();
        waitingWeight -= served.weight();
        served.request = request;
        partsAhead -= served.partsAhead;
        boolean any = heldBack;
        heldBack = false;
        return any;
    }

    /** The part of the {@link #weight} that stays between requests. */
    long idleWeight() {
        return longestLine;
    }

    long servedHeadWeight() {
        return served == null ? 0 : served.headWeight;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf buffer, List<Object> out) throws Exception {
        if (partsAhead >= MOST_PARTS_AHEAD) {
            heldBack = true;
            return;
        }
        long start = buffer.readerIndex();
        int first = out.size();
        super.decode(context, buffer, out);
        long framing = buffer.readerIndex() - start;
        decodedBytes += framing;
        headWeight += arriving == null ? framing : 0;
        for (int index = first; index < out.size(); index++) {
            if (out.get(index) instanceof HttpRequest head) {
                arrive(head);
            }
            if (arriving != null && arriving.request == null) {
                arriving.partsAhead++;
                partsAhead++;
            }
            if (out.get(index) instanceof HttpContent content) {
                framing -= content.content().readableBytes();
                out.set(index, take(content));
            }
        }
        longestLine = Math.max(longestLine, framing);
    }

    /** Drops the bytes that are left when the connection closes: they are not a whole request, and no client is there to refuse. */
    @Override
    protected void decodeLast(ChannelHandlerContext context, ByteBuf buffer, List<Object> out) {}

    /** Netty keeps a closed connection's decoder until it has read from all the others that are ready. */
    void dropUnfinishedHead() {
        if (unfinished != null) {
            unfinished.headers().clear();
        }
    }

    @Override
    protected HttpMessage createMessage(String[] firstLine) {
        unfinished = super.createMessage(firstLine);
        return unfinished;
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
        headWeight += FOR_EACH_PART;
        return super.splitHeaderName(line, start, length);
    }

    @Override
    public Phase phase(long undecoded) {
        Arrival current = current();
        if (!waiting.isEmpty()) {
            return Phase.SERVER;
        }
        if (current != null) {
            return current != arriving ? Phase.SERVER : current.isAnswered() ? Phase.UNWANTED_BODY : Phase.BODY;
        }
        if (headWeight + undecoded > LINE_BREAK) {
            return Phase.HEAD;
        }
        return completed == 0 ? Phase.FIRST_REQUEST : Phase.NEXT_REQUEST;
    }

    @Override
    public long decodedBytes() {
        return decodedBytes;
    }

    @Override
    public long completed() {
        return completed;
    }

    @Override
    public long weight() {
        Arrival current = current();
        return longestLine + headWeight + waitingWeight + (current == null ? 0 : current.weight());
    }

    @Override
    public boolean isOnlyServing() {
        return served != null
                && !served.isAnswered()
                && waiting.isEmpty()
                && longestLine + headWeight + served.headWeight <= ORDINARY_HEAD;
    }

    @Override
    public boolean mayAnswer() {
        Arrival current = current();
        return waiting.isEmpty()
                && (current == null
                        || (current == arriving
                                && current.request != null
                                && !current.request.response().headWritten()));
    }

    /** Lets go of a request that is over. */
    private @Nullable Arrival current() {
        if (served != null && served != arriving && served.isAnswered()) {
            served = null;
        }
        return served;
    }

    /** The URL is copied as it is parsed. */
    private void arrive(HttpRequest head) {
        unfinished = null;
        arriving = new Arrival(FOR_EACH_REQUEST + headWeight + 2L * head.uri().length());
        headWeight = 0;
        waiting.add(arriving);
        waitingWeight += arriving.weight();
    }

    /** Gives a copy in the heap, since Vert.x does not release what still waits on a paused connection when it closes. */
    private HttpContent take(HttpContent content) {
        int size = content.content().readableBytes();
        Arrival owner = arriving;
        if (owner != null && size > 0) {
            owner.bodyBytes += size;
            owner.chunks++;
            waitingWeight += owner.request == null ? size + FOR_EACH_PART : 0;
        }
        if (content instanceof LastHttpContent) {
            if (owner != null) {
                owner.headWeight += headWeight;
                waitingWeight += owner.request == null ? headWeight : 0;
            }
            arriving = null;
            headWeight = 0;
            completed++;
        }
        if (size == 0) {
            return content;
        }
        HttpContent copy = content.replace(Unpooled.copiedBuffer(content.content()));
        content.release();
        return copy;
    }
}
