package dev.plinth.bench.neighbours;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes requests as one account, or as nobody. A refusal or a broken connection is an answer like any other. */
record Caller(HttpClient http, URI server, @Nullable String token) {
    private static final Duration TIMEOUT = Duration.ofMinutes(2);
    private static final int KEPT_BYTES = 4096;

    /**
     * @param status 0 if the connection failed
     * @param start the beginning of the body
     */
    record Answer(int status, String start, double millis) {
        boolean succeeded() {
            return status / 100 == 2 && !start.contains("\"errors\":");
        }

        /** For an answer that is short, and that the benchmark cannot do without. */
        JsonNode json() {
            if (!succeeded()) {
                throw new CommandFailure("The server answered " + status + " " + start);
            }
            return Json.read(start);
        }
    }

    Answer get(String path) {
        return send("GET", path, new byte[0]);
    }

    /** @param body bytes, or anything that Jackson can write */
    Answer post(String path, Object body) {
        return send("POST", path, body);
    }

    Answer send(String method, String path, Object body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server + path))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        HttpRequest.BodyPublishers.ofByteArray(
                                body instanceof byte[] bytes ? bytes : Json.bytes(body)));
        if (token != null) {
            request.header("Authorization", token);
        }
        long began = System.nanoTime();
        try {
            HttpResponse<InputStream> response = http.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
            try (InputStream content = response.body()) {
                String start = new String(content.readNBytes(KEPT_BYTES), UTF_8);
                content.transferTo(OutputStream.nullOutputStream());
                return new Answer(response.statusCode(), start, (System.nanoTime() - began) / 1e6);
            }
        } catch (IOException broken) {
            return new Answer(0, broken.toString(), (System.nanoTime() - began) / 1e6);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("The benchmark was interrupted.", interrupted);
        }
    }

    /** A request up to its body, as it goes over the wire. */
    String head(String method, String path, long bodyLength) {
        return method + " " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + bodyLength + "\r\n"
                + (token == null ? "" : "Authorization: " + token + "\r\n") + "\r\n";
    }

    /** Opens a connection and sends the text in the background, for as long as the server takes it. Nothing is read. */
    Socket sendRaw(byte[] text) {
        Socket socket = new Socket();
        Thread.startVirtualThread(() -> {
            try {
                socket.setReceiveBufferSize(KEPT_BYTES);
                socket.connect(new InetSocketAddress(server.getHost(), server.getPort()));
                socket.getOutputStream().write(text);
            } catch (IOException _) {
                // The server may close it at any time, which is what it should do.
            }
        });
        return socket;
    }

    WebSocket openRealtime(Consumer<String> messages) {
        WebSocket.Listener listener = new WebSocket.Listener() {
            private final StringBuilder message = new StringBuilder();

            @Override
            public @Nullable CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
                message.append(part);
                if (last) {
                    messages.accept(message.toString());
                    message.setLength(0);
                }
                socket.request(1);
                return null;
            }
        };
        try {
            return http.newWebSocketBuilder()
                    .buildAsync(URI.create("ws://" + server.getAuthority() + "/api/realtime?auth=" + token), listener)
                    .join();
        } catch (CompletionException refused) {
            throw new CommandFailure("A WebSocket was refused: " + refused.getCause(), refused);
        }
    }
}
