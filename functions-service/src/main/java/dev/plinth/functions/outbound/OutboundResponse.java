package dev.plinth.functions.outbound;

import java.net.URI;
import java.util.Map;

/**
 * Another server's answer, of any status.
 *
 * @param url where it came from, after redirects
 * @param headers by their names in lower case; the values of a repeated one are joined by commas
 * @param truncated whether the body went on past the most that was asked for
 */
public record OutboundResponse(URI url, int status, Map<String, String> headers, byte[] body, boolean truncated) {
    public boolean isSuccess() {
        return status / 100 == 2;
    }
}
