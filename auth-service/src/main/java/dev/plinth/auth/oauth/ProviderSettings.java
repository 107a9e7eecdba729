package dev.plinth.auth.oauth;

import static dev.plinth.core.settings.SettingRegistry.OAUTH_CLIENT_ID;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_CLIENT_SECRET;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_GITHUB_API_URL;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_GITHUB_SCOPES;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_GITHUB_URL;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_GOOGLE_ISSUER;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_ISSUER;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_PROVIDERS;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_SCOPES;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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
        Stream<String> presets =
                Stream.of("google", "github").filter(name -> settings.isSet(OAUTH_CLIENT_ID.forName(name)));
        return Stream.concat(presets, settings.get(OAUTH_PROVIDERS).stream())
                .map(name -> name.toLowerCase(Locale.ROOT))
                .distinct()
                .map(name -> read(name, settings))
                .toList();
    }

    private static ProviderSettings read(String name, Settings settings) {
        if (!name.matches("[a-z][a-z0-9_]{0,39}")) {
            throw settings.invalid(OAUTH_PROVIDERS, "a list of names made of letters, digits and underscores");
        }

        Protocol protocol = switch (name) {
            case "github" -> new GitHub(base(settings, OAUTH_GITHUB_URL), base(settings, OAUTH_GITHUB_API_URL));
            case "google" -> new OpenId(base(settings, OAUTH_GOOGLE_ISSUER));
            default -> new OpenId(base(settings, OAUTH_ISSUER.forName(name)));
        };
        return new ProviderSettings(
                name,
                required(settings, OAUTH_CLIENT_ID.forName(name)),
                required(settings, OAUTH_CLIENT_SECRET.forName(name)),
                settings.get(protocol instanceof GitHub ? OAUTH_GITHUB_SCOPES : OAUTH_SCOPES.forName(name)),
                protocol);
    }

    private static String base(Settings settings, Setting<String> url) {
        return settings.get(url).replaceFirst("/+$", "");
    }

    private static String required(Settings settings, Setting<Optional<String>> setting) {
        return settings.get(setting).orElseThrow(() -> new StartupException(setting.name() + " must be set."));
    }

    @Override
    public String toString() {
        return name;
    }
}
