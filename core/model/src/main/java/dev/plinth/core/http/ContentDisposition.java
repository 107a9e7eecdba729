package dev.plinth.core.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** How a browser is told to treat a file. Only types that cannot run script are ever shown in place. */
public final class ContentDisposition {
    private static final Pattern PLAYED = Pattern.compile("application/pdf|(audio|video)/[a-z0-9.-]+");
    private static final Pattern SHOWN = Pattern.compile("image/(jpeg|png|gif|webp|avif|bmp|x-icon)|text/plain");
    private static final int LONGEST_FALLBACK = 100;

    private ContentDisposition() {}

    /** Browsers' own viewers for documents, sound and video do not work in a sandbox. */
    public static Map<String, String> headers(String mimetype, String filename, boolean download) {
        boolean played = PLAYED.matcher(mimetype).matches();
        Map<String, String> headers = new HashMap<>();
        headers.put("content-type", mimetype);
        headers.put(
                "content-disposition",
                of(download || !(played || SHOWN.matcher(mimetype).matches()), filename));
        if (!played) {
            headers.put("content-security-policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'");
        }
        return headers;
    }

    /** RFC 6266: the whole name percent-encoded, after a plain one for clients that know no better. */
    public static String of(boolean attachment, String filename) {
        String plain = filename.replaceAll("[^\\w. -]", "_");
        return "%s; filename=\"%s\"; filename*=UTF-8''%s"
                .formatted(
                        attachment ? "attachment" : "inline",
                        plain.substring(Math.max(0, plain.length() - LONGEST_FALLBACK)),
                        URLEncoder.encode(filename, UTF_8).replace("+", "%20").replace("*", "%2A"));
    }
}
