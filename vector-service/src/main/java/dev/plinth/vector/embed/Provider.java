package dev.plinth.vector.embed;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The service that embeds for every model but the local one.
 *
 * @param endpoint where texts are posted
 */
public record Provider(
        URI endpoint, boolean ollama, @Nullable String apiKey, Duration timeout) {
    /** Empty unless the operator names one. */
    public static Optional<Provider> from(Settings settings) {
        String kind = settings.text("EMBEDDING_PROVIDER", "openai");
        if (!Set.of("openai", "ollama").contains(kind)) {
            throw settings.invalid("EMBEDDING_PROVIDER", "openai or ollama");
        }
        boolean ollama = kind.equals("ollama");
        String apiKey = settings.text("EMBEDDING_API_KEY").map(String::strip).orElse(null);
        if (apiKey != null && !apiKey.matches("\\p{Graph}+")) {
            throw new StartupException("EMBEDDING_API_KEY may hold only printable ASCII characters.");
        }
        Duration timeout = settings.duration("EMBEDDING_TIMEOUT", Duration.ofSeconds(30));
        return settings.text("EMBEDDING_URL")
                .map(url -> new Provider(
                        endpoint(url.strip(), ollama ? "/api/embed" : "/embeddings"), ollama, apiKey, timeout));
    }

    @Override
    public String toString() {
        return endpoint.getHost();
    }

    private static URI endpoint(String url, String path) {
        try {
            String base = url.replaceFirst("/+$", "");
            URI endpoint = new URI(base.contains(path) ? base : base + path);
            if (endpoint.getHost() != null && Set.of("http", "https").contains(String.valueOf(endpoint.getScheme()))) {
                return endpoint;
            }
            throw malformed();
        } catch (URISyntaxException unreadable) {
            throw malformed();
        }
    }

    private static StartupException malformed() {
        return new StartupException(
                "EMBEDDING_URL must be an http or https address, such as http://localhost:11434/v1.");
    }
}
