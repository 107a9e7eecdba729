package dev.plinth.launcher.settings;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.settings.SettingRegistry;
import dev.plinth.core.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MisspeltSettingsTest {
    @ParameterizedTest
    @CsvSource({
        "DATABSE_URL, DATABASE_URL",
        "DATABASE_URI, DATABASE_URL",
        "DATABAES_URL, DATABASE_URL",
        "database_url, DATABASE_URL",
        "PLINTH_DATABASE_URL, DATABASE_URL",
        "DATADIR, DATA_DIR",
        "ENCRIPTION_KEY_PREVIUS, ENCRYPTION_KEY_PREVIOUS",
        "OAUTH_GOGLE_CLIENT_ID, OAUTH_GOOGLE_CLIENT_ID",
        "OTEL_EXPORTER_OTLP_ENDPONT, OTEL_EXPORTER_OTLP_ENDPOINT",
        "SERVER_POST, SERVER_HOST or SERVER_PORT"
    })
    void namesTheLikelySettingAndNeverTheValue(String given, String meant) {
        assertThat(warningsFor(given))
                .containsExactly(given + " is not a setting, and is ignored. Did you mean " + meant + "?");
    }

    @Test
    void isQuietAboutOrdinaryVariables() {
        assertThat(warningsFor("""
                        PATH HOME HOSTNAME HOST PORT USER SHELL TERM LANG LC_ALL PWD TZ TMPDIR _ CI JAVA_HOME JAVA_OPTS
                        JAVA_TOOL_OPTIONS NODE_ENV NODE_PATH CCACHE_DIR UV_CACHE_DIR XDG_CACHE_HOME XDG_DATA_DIRS
                        http_proxy NO_PROXY AWS_REGION AWS_ACCESS_KEY_ID DATABASE_HOST DATABASE_SSL DATABASE_USER
                        POSTGRES_PASSWORD REDIS_HOST OTEL_SERVICE_NAME OTEL_EXPORTER_OTLP_HEADERS
                        OTEL_EXPORTER_OTLP_METRICS_ENDPOINT PLINTH_URL PLINTH_TOKEN PLINTH_JAVA_OPTIONS""".split("\\s+"))).isEmpty();
    }

    @Test
    void isQuietAboutWhatKubernetesSetsForEachService() {
        Stream<String> variables = Stream.of(
                        "KUBERNETES", "REDIS", "GATEWAY", "PLINTH", "PLINTH_MEMBERS", "SMTPS", "SERVERS")
                .flatMap(service -> Stream.of(
                                "_PORT",
                                "_SERVICE_HOST",
                                "_SERVICE_PORT",
                                "_SERVICE_PORT_HTTP",
                                "_PORT_80_TCP",
                                "_PORT_80_TCP_ADDR")
                        .map(service::concat));

        assertThat(warningsFor(variables.toArray(String[]::new))).isEmpty();
        assertThat(warningsFor("SMTPS_PORT")).hasSize(1);
    }

    @Test
    void isQuietAboutEverySetting() {
        assertThat(warningsFor(SettingRegistry.groups().stream()
                        .flatMap(group -> group.settings().stream())
                        .map(setting -> setting.forName("google").name())
                        .distinct()
                        .toArray(String[]::new)))
                .isEmpty();
    }

    @Test
    void knowsTheSettingsOfTheOperatorsOwnProviders() {
        Settings settings = new Settings(Map.of(
                "OAUTH_PROVIDERS", "okta", "OAUTH_OKTA_CLIENT_ID", "a", "OAUTH_OKTA_ISUER", "b", "LOG_LEVL", " "));

        assertThat(MisspeltSettings.warnings(settings))
                .containsExactly("OAUTH_OKTA_ISUER is not a setting, and is ignored. Did you mean OAUTH_OKTA_ISSUER?");
    }

    private static List<String> warningsFor(String... names) {
        return MisspeltSettings.warnings(new Settings(Stream.of(names).collect(toMap(name -> name, _ -> "hunter2"))));
    }
}
