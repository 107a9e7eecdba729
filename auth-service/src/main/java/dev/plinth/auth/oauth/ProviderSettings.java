package dev.plinth.auth.oauth;

import dev.plinth.auth.settings.WebAddress;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * One OAuth2 provider, from the settings that begin {@code OAUTH_<NAME>_}.
 *
 * @param name in lower case, as routes spell it
 */
public record ProviderSettings(
        String name, String clientId, String clientSecret, List<String> scopes, Protocol protocol) {

    /** How the provider's endpoints are found, and how it says who someone is. */
    public sealed interface Protocol {}

    public record OpenId(String issuer) implements Protocol {}

    /** GitHub has OAuth2 without OpenID Connect. Its addresses differ on GitHub Enterprise Server. */
    public record GitHub(String site, String api) implements Protocol {}

    public static List<ProviderSettings> from(Settings settings) {
        Stream<String> presets = Stream.of("google", "github")
                .filter(name -> settings.text(prefix(name) + "CLIENT_ID").isPresent());
        return Stream.concat(presets, settings.list("OAUTH_PROVIDERS", "").stream())
                .map(name -> name.toLowerCase(Locale.ROOT))
                .distinct()
                .map(name -> read(name, settings))
                .toList();
    }

    private static ProviderSettings read(String name, Settings settings) {
        if (!name.matches("[a-z][a-z0-9_]{0,39}")) {
            throw settings.invalid("OAUTH_PROVIDERS", "a list of names made of letters, digits and underscores");
        }
        String prefix = prefix(name);
        Protocol protocol = switch (name) {
            case "github" ->
                new GitHub(
                        base(settings, prefix + "URL", "https://github.com"),
                        base(settings, prefix + "API_URL", "https://api.github.com"));
            case "google" -> new OpenId(base(settings, prefix + "ISSUER", "https://accounts.google.com"));
            default -> new OpenId(base(settings, prefix + "ISSUER", ""));
        };
        return new ProviderSettings(
                name,
                required(settings, prefix + "CLIENT_ID"),
                required(settings, prefix + "CLIENT_SECRET"),
                settings.list(prefix + "SCOPES", protocol instanceof GitHub ? "user:email" : "openid,email"),
                protocol);
    }

    private static String prefix(String name) {
        return "OAUTH_" + name.toUpperCase(Locale.ROOT) + "_";
    }

    private static String base(Settings settings, String name, String fallback) {
        return WebAddress.setting(settings, name, fallback).replaceFirst("/+$", "");
    }

    private static String required(Settings settings, String name) {
        return settings.text(name)
                .orElseThrow(() -> new StartupException(name + " must be set."))
                .strip();
    }

    @Override
    public String toString() {
        return name;
    }
}
