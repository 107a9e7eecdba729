package dev.plinth.vector.embed;

import static dev.plinth.core.settings.SettingRegistry.EMBEDDING_API_KEY;
import static dev.plinth.core.settings.SettingRegistry.EMBEDDING_PROVIDER;
import static dev.plinth.core.settings.SettingRegistry.EMBEDDING_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.EMBEDDING_URL;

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
public record EmbeddingProvider(
        URI endpoint, boolean ollama, @Nullable String apiKey, Duration timeout) {
    /** Empty unless the operator names one. */
    public static Optional<EmbeddingProvider> from(Settings settings) {
        boolean ollama = settings.get(EMBEDDING_PROVIDER).equals("ollama");
        String apiKey = settings.get(EMBEDDING_API_KEY).orElse(null);
        if (apiKey != null && !apiKey.matches("\\p{Graph}+")) {
            throw new StartupException("EMBEDDING_API_KEY may hold only printable ASCII characters.");
        }
        Duration timeout = settings.get(EMBEDDING_TIMEOUT);
        return settings.get(EMBEDDING_URL)
                .map(url -> new EmbeddingProvider(
                        endpoint(url, ollama ? "/api/embed" : "/embeddings"), ollama, apiKey, timeout));
    }

    @Override
    public String toString() {
        return endpoint.getHost();
    }

    /** The address may name the whole path already, and may have a query, as Azure's does. */
    private static URI endpoint(String url, String path) {
        try {
            URI given = new URI(url);
            if (given.getHost() == null || !Set.of("http", "https").contains(String.valueOf(given.getScheme()))) {
                throw malformed();
            }
            String base = given.getRawPath().replaceFirst("/+$", "");
            return new URI(
                    given.getScheme() + "://" + given.getRawAuthority() + (base.endsWith(path) ? base : base + path)
                            + (given.getRawQuery() == null ? "" : "?" + given.getRawQuery()));
        } catch (URISyntaxException unreadable) {
            throw malformed();
        }
    }

    private static StartupException malformed() {
        return new StartupException(
                "EMBEDDING_URL must be an http or https address, such as http://localhost:11434/v1.");
    }
}
