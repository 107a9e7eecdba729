package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;

/** A connection to a test's server that sends exactly the bytes that it is given, and reads only when asked. */
public final class RawConnection implements AutoCloseable {
    private final Socket socket = new Socket();

    public RawConnection(URI server) {
        try {
            socket.setReceiveBufferSize(4_096);
            socket.setSoTimeout(60_000);
            socket.connect(new InetSocketAddress(server.getHost(), server.getPort()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** The head of a request, such as {@code head("POST /api/notes", "Content-Length: 2")}. */
    public static String head(String line, String... headers) {
        return line + " HTTP/1.1\r\nHost: localhost\r\n" + String.join("\r\n", headers)
                + (headers.length == 0 ? "\r\n" : "\r\n\r\n");
    }

    /** The header of a client's WebSocket frame, with a mask that changes nothing. */
    public static String frame(int firstByte, int length) {
        String size = length <= 125
                ? "" + (char) (0x80 | length)
                : length <= 0xFFFF
                        ? "\u00FE" + (char) (length >> 8) + (char) (length & 0xFF)
                        : "\u00FF\0\0\0\0\0" + (char) (length >> 16) + (char) (length >> 8 & 0xFF)
                                + (char) (length & 0xFF);
        return (char) firstByte + size + "\0\0\0\0";
    }

    public RawConnection upgrade(String path) {
        send(head(
                "GET " + path,
                "Connection: Upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="));
        assertThat(readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");
        return this;
    }

    /** Each character is one byte. That the server has closed the connection is no failure. */
    public RawConnection send(String bytes) {
        trySend(bytes);
        return this;
    }

    public boolean trySend(String bytes) {
        try {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
            return true;
        } catch (IOException closed) {
            return false;
        }
    }

    /** Up to the end of this text, or of the connection. */
    public String readThrough(String end) {
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        try {
            for (int next; (next = socket.getInputStream().read()) >= 0; ) {
                read.write(next);
                if (next == end.charAt(end.length() - 1)
                        && read.toString(ISO_8859_1).endsWith(end)) {
                    break;
                }
            }
        } catch (SocketException reset) {
            // What came before it counts.
        } catch (IOException silent) {
            throw new UncheckedIOException(silent);
        }
        return read.toString(ISO_8859_1);
    }

    public String readUntilClosed() {
        return readThrough("\uFFFF");
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
