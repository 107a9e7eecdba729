package dev.plinth.bench.vectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.core.json.Json;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One kept-alive connection. The JDK's client would spend longer on each request than the server does. */
final class SearchConnection implements AutoCloseable {
    private static final Pattern LENGTH = Pattern.compile("(?i)content-length: (\\d+)");

    private final Socket socket;
    private final InputStream in;
    private final String head;

    SearchConnection(URI server, String path, String token) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), server.getPort());
        socket.setTcpNoDelay(true);
        in = new BufferedInputStream(socket.getInputStream());
        head = "POST " + path + " HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + token
                + "\r\nContent-Type: application/json\r\n";
    }

    JsonNode post(Object json) {
        String body = new String(Json.bytes(json), UTF_8);
        try {
            socket.getOutputStream()
                    .write((head + "Content-Length: " + body.length() + "\r\n\r\n" + body).getBytes(UTF_8));
            String headers = headers();
            Matcher length = LENGTH.matcher(headers);
            if (!headers.startsWith("HTTP/1.1 200") || !length.find()) {
                throw new CommandFailure("A search was refused: " + headers);
            }
            return Json.read(in.readNBytes(Integer.parseInt(length.group(1))), JsonNode.class);
        } catch (IOException broken) {
            throw new UncheckedIOException(broken);
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private String headers() throws IOException {
        StringBuilder headers = new StringBuilder();
        while (headers.indexOf("\r\n\r\n", headers.length() - 4) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new CommandFailure("The server closed the connection.");
            }
            headers.append((char) next);
        }
        return headers.toString();
    }
}
