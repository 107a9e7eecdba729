package dev.plinth.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.json.Json;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A whole response.
 *
 * @param body its parts, which are sent as they are, with no copy made to join them
 */
public record Reply(int status, Map<String, String> headers, List<byte[]> body) {
    private static final Map<String, String> JSON = Map.of("content-type", "application/json; charset=utf-8");

    /** What a handler gives when it has written the response itself, as a stream. */
    public static final Reply ALREADY_SENT = new Reply(0, Map.of(), List.of());

    /** @param body anything that Jackson writes */
    public static Reply json(int status, Object body) {
        return rendered(status, Json.bytes(body));
    }

    public static Reply ok(Object body) {
        return json(200, body);
    }

    /** @param json already JSON, in UTF-8 */
    public static Reply rendered(int status, byte[] json) {
        return new Reply(status, JSON, List.of(json));
    }

    /** Rendered JSON between the two ends of its envelope. */
    public static Reply enveloped(String opening, byte[] json, String closing) {
        return rendered(List.of(opening.getBytes(UTF_8), json, closing.getBytes(UTF_8)));
    }

    /** @param parts together one JSON value, in UTF-8 */
    public static Reply rendered(List<byte[]> parts) {
        return new Reply(200, JSON, parts);
    }

    public static Reply content(String contentType, byte[] body) {
        return new Reply(200, Map.of("content-type", contentType), List.of(body));
    }

    public static Reply noContent() {
        return new Reply(204, Map.of(), List.of());
    }

    /** The body in one piece. */
    public byte[] bytes() {
        return ByteBufUtil.getBytes(Unpooled.wrappedBuffer(body.toArray(byte[][]::new)));
    }

    public Reply withHeader(String name, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(name, value);
        return new Reply(status, more, body);
    }

    public void send(HttpServerRequest request) {
        HttpServerResponse response = request.response();
        if (status != ALREADY_SENT.status && !response.closed()) {
            response.headers().addAll(headers).set("x-content-type-options", "nosniff");
            response.setStatusCode(status);
            ReplyWriter.write(request, body);
        }
    }
}
