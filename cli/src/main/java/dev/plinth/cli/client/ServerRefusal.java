package dev.plinth.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.net.URI;

/** An error answer of the server. */
public final class ServerRefusal extends CommandFailure {
    private static final long serialVersionUID = 1L;

    private final String code;
    private final JsonNode details;

    private ServerRefusal(String message, String code, JsonNode details) {
        super(message);
        this.code = code;
        this.details = details;
    }

    /** The body may be anything, since a proxy may have answered. */
    static ServerRefusal of(URI server, int status, byte[] body) {
        JsonNode error = parse(body);
        if (!error.path("code").isTextual() || !error.path("message").isTextual()) {
            return new ServerRefusal(
                    server + " answered with status " + status + ", and not as Plinth does. Check the address.",
                    "",
                    Json.object());
        }
        String code = error.path("code").asText();
        return new ServerRefusal(error.path("message").asText() + " (" + code + ")", code, error.path("details"));
    }

    public String code() {
        return code;
    }

    public JsonNode details() {
        return details;
    }

    private static JsonNode parse(byte[] body) {
        try {
            return Json.MAPPER.readTree(body);
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }
}
