package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.net.Socket;
import java.util.Map;

/** A request by the admin that stops in the middle of its body, until it is closed. */
final class HalfRequest implements AutoCloseable {
    private final Socket socket;

    HalfRequest(TestServer server, String line, Map<String, String> headers, byte[] body) throws IOException {
        socket = new Socket(server.url().getHost(), server.url().getPort());
        StringBuilder head = new StringBuilder(line + " HTTP/1.1\r\nHost: localhost\r\n");
        head.append("Authorization: Bearer ").append(server.adminUser().token()).append("\r\n");
        headers.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
        head.append("Content-Length: ").append(body.length).append("\r\n\r\n");
        socket.getOutputStream().write(head.toString().getBytes(UTF_8));
        socket.getOutputStream().write(body, 0, body.length / 2);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
