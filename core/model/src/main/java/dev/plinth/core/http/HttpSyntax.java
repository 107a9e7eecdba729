package dev.plinth.core.http;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Checks the parts of a request that a user wants sent to another server. */
public final class HttpSyntax {
    private static final List<String> METHODS = List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7e\\xa0-\\xff]*");
    private static final Set<String> FRAMING =
            Set.of("host", "content-length", "transfer-encoding", "connection", "upgrade", "expect");

    private HttpSyntax() {}

    public static String method(String text) {
        String method = text.toUpperCase(Locale.ROOT);
        if (!METHODS.contains(method)) {
            throw ErrorCode.INVALID_VALUE.because("The method must be one of " + String.join(", ", METHODS) + ".");
        }
        return method;
    }

    /** A refusal does not quote the address, which may hold a secret. */
    public static URI url(String text) {
        try {
            URI url = new URI(new URI(text.strip()).toASCIIString());
            if (url.getScheme() == null || !url.getScheme().matches("(?i)https?")) {
                throw ErrorCode.INVALID_VALUE.because("The url must start with http:// or https://.");
            }
            if (url.getHost() == null || url.getPort() == 0 || url.getPort() > 65_535) {
                throw ErrorCode.INVALID_VALUE.because(
                        "The url needs a host of letters, digits, dots and hyphens, and any port must be 1 to 65535.");
            }
            if (url.getRawUserInfo() != null) {
                throw ErrorCode.INVALID_VALUE.because(
                        "The url cannot hold a user name or password. Send an Authorization header.");
            }
            return url;
        } catch (URISyntaxException malformed) {
            throw ErrorCode.INVALID_VALUE.because("The url is malformed: " + malformed.getReason() + ".");
        }
    }

    /** Gives them with their names in lower case. A refusal does not quote a value. */
    public static Map<String, String> headers(Map<String, String> given) {
        Map<String, String> headers = new LinkedHashMap<>();
        given.forEach((spelled, value) -> {
            String name = spelled.toLowerCase(Locale.ROOT);
            if (!HEADER_NAME.matcher(name).matches() || FRAMING.contains(name)) {
                throw ErrorCode.INVALID_VALUE.because(
                        Json.excerpt(TextNode.valueOf(spelled)) + " is not the name of a header that can be set.");
            }
            if (!HEADER_VALUE.matcher(value).matches()) {
                throw ErrorCode.INVALID_VALUE.because(
                        "The header " + spelled + " holds a line break or a character outside Latin-1.");
            }
            headers.put(name, value.strip());
        });
        return Collections.unmodifiableMap(headers);
    }
}
