package dev.plinth.gateway.realtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.http.WebSocketFrame;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.ArrayList;
import java.util.List;

/**
 * A text message for a WebSocket, given in parts. A long one is sent in frames and is never joined, since joining and
 * encoding it whole can take seven times its size.
 */
public sealed interface TextMessage {
    /** The most bytes in a frame. */
    int LONGEST_FRAME = 256 * 1024;

    /** @param opening short, and not empty */
    static TextMessage of(String opening, String value, String closing) {
        if (value.length() <= LONGEST_FRAME) {
            return new Whole(opening + value + closing);
        }
        List<byte[]> pieces = new ArrayList<>();
        for (int start = 0, end; start < value.length(); start = end) {
            end = Math.min(value.length(), start + LONGEST_FRAME / 4);
            end += end < value.length() && Character.isHighSurrogate(value.charAt(end - 1)) ? 1 : 0;
            pieces.add(value.substring(start, end).getBytes(UTF_8));
        }
        return of(opening, pieces, closing);
    }

    /**
     * @param opening short, and not empty
     * @param value in UTF-8; it is not copied if it is long
     */
    static TextMessage of(String opening, List<byte[]> value, String closing) {
        if (value.stream().mapToLong(part -> part.length).sum() <= LONGEST_FRAME) {
            return new Whole(opening
                    + Unpooled.wrappedBuffer(value.toArray(byte[][]::new)).toString(UTF_8)
                    + closing);
        }
        return new InFrames(opening, value, closing);
    }

    /** Its size in UTF-8. */
    long bytes();

    /** Call it on the socket's context, so that no other message comes between its frames. */
    Future<Void> writeTo(ServerWebSocket socket);

    record Whole(String text) implements TextMessage {
        @Override
        public long bytes() {
            return ByteBufUtil.utf8Bytes(text);
        }

        @Override
        public Future<Void> writeTo(ServerWebSocket socket) {
            return socket.writeTextMessage(text);
        }
    }

    record InFrames(String opening, List<byte[]> value, String closing) implements TextMessage {
        @Override
        public long bytes() {
            return ByteBufUtil.utf8Bytes(opening + closing)
                    + value.stream().mapToLong(part -> part.length).sum();
        }

        @Override
        public Future<Void> writeTo(ServerWebSocket socket) {
            socket.writeFrame(WebSocketFrame.textFrame(opening, false));
            for (byte[] part : value) {
                for (int start = 0; start < part.length; start += LONGEST_FRAME) {
                    socket.writeFrame(continuation(part, start, false));
                }
            }
            return socket.writeFrame(continuation(closing.getBytes(UTF_8), 0, true));
        }

        private static WebSocketFrame continuation(byte[] part, int start, boolean last) {
            int length = Math.min(LONGEST_FRAME, part.length - start);
            return WebSocketFrame.continuationFrame(
                    BufferInternal.buffer(Unpooled.wrappedBuffer(part, start, length)), last);
        }
    }
}
