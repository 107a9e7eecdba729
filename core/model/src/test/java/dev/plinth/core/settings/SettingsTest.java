package dev.plinth.core.settings;

import static dev.plinth.core.settings.SettingRegistry.ALLOW_REGISTRATION;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_URL;
import static dev.plinth.core.settings.SettingRegistry.DATA_DIR;
import static dev.plinth.core.settings.SettingRegistry.FILE_DIR;
import static dev.plinth.core.settings.SettingRegistry.FILE_STORAGE;
import static dev.plinth.core.settings.SettingRegistry.FILE_TYPES;
import static dev.plinth.core.settings.SettingRegistry.JOB_LEASE;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET;
import static dev.plinth.core.settings.SettingRegistry.MAX_BODY_SIZE;
import static dev.plinth.core.settings.SettingRegistry.MAX_FILE_SIZE;
import static dev.plinth.core.settings.SettingRegistry.OAUTH_ISSUER;
import static dev.plinth.core.settings.SettingRegistry.SERVER_PORT;
import static dev.plinth.core.settings.SettingRegistry.SMTP_PORT;
import static dev.plinth.core.settings.SettingRegistry.SMTP_SECURITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final Settings NONE = new Settings(Map.of());
    private static final List<Setting<?>> ALL = SettingRegistry.groups().stream()
            .flatMap(group -> group.settings().stream())
            .toList();

    @Test
    void eachSettingIsDeclaredOnceUnderItsOwnName() throws IllegalAccessException {
        assertThat(ALL).extracting(Setting::name).doesNotHaveDuplicates();
        for (Field field : SettingRegistry.class.getFields()) {
            if (field.get(null) instanceof Setting<?> setting) {
                assertThat(setting.name().replace(Setting.PLACEHOLDER + "_", ""))
                        .isEqualTo(field.getName());
            }
        }
    }

    @Test
    void everyDefaultIsAValueOfItsType() {
        assertThat(ALL)
                .filteredOn(setting -> !setting.equals(OAUTH_ISSUER))
                .allSatisfy(setting -> assertThat(NONE.get(setting)).isNotNull());
    }

    @Test
    void readsEachType() {
        assertThat(NONE.with(SERVER_PORT, " 80 ").get(SERVER_PORT)).isEqualTo(80);
        assertThat(NONE.with(ALLOW_REGISTRATION, "Off").get(ALLOW_REGISTRATION)).isFalse();
        assertThat(NONE.with(JOB_LEASE, "250 ms").get(JOB_LEASE)).isEqualTo(Duration.ofMillis(250));
        assertThat(NONE.with(MAX_FILE_SIZE, "3gb").get(MAX_FILE_SIZE)).isEqualTo(3L << 30);
        assertThat(NONE.with(FILE_TYPES, "a, b,,").get(FILE_TYPES)).containsExactly("a", "b");
        assertThat(NONE.with(FILE_STORAGE, " S3").get(FILE_STORAGE)).isEqualTo(SettingRegistry.FileStorage.S3);
        assertThat(NONE.with(JWT_SECRET, " kept ").get(JWT_SECRET)).contains(" kept ");
    }

    @Test
    void aBlankValueIsAbsent() {
        Settings blank = NONE.with(SERVER_PORT, " ").with(DATABASE_URL, "");

        assertThat(blank.get(SERVER_PORT)).isEqualTo(1105);
        assertThat(blank.get(DATABASE_URL)).isEmpty();
        assertThat(blank.isSet(SERVER_PORT)).isFalse();
    }

    @Test
    void aSizeAboveItsCapCountsAsTheCap() {
        assertThat(NONE.with(MAX_BODY_SIZE, "5GB").get(MAX_BODY_SIZE)).isEqualTo(1L << 30);
    }

    @Test
    void aDefaultMayFollowAnotherSetting() {
        assertThat(NONE.with(DATA_DIR, "/srv/x").get(FILE_DIR)).isEqualTo(Path.of("/srv/x/files"));
        assertThat(NONE.with(SMTP_SECURITY, "tls").get(SMTP_PORT)).isEqualTo(465);
        assertThatThrownBy(() -> NONE.with(SMTP_SECURITY, "ssl").get(SMTP_PORT))
                .hasMessageStartingWith("SMTP_SECURITY must be");
    }

    @Test
    void aPlaceholderTakesAName() {
        Settings settings = new Settings(Map.of("OAUTH_OKTA_ISSUER", "https://okta.example.com"));

        assertThat(settings.get(OAUTH_ISSUER.forName("okta"))).isEqualTo("https://okta.example.com");
        assertThatThrownBy(() -> settings.get(OAUTH_ISSUER.forName("other")))
                .hasMessage("OAUTH_OTHER_ISSUER must be an http or https URL with no #fragment, but is \"\".");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SERVER_PORT          | 65536  | a whole number from 0 to 65535
            SERVER_PORT          | eighty | a whole number from 0 to 65535
            ALLOW_REGISTRATION   | maybe  | true or false
            JOB_LEASE            | 0s     | a time such as 30s, 15m or 7d
            JOB_LEASE            | 10     | a time such as 30s, 15m or 7d
            MAX_FILE_SIZE        | 1.5GB  | a size such as 512KB, 16MB or 5GB
            MAX_FILE_SIZE        | 999999999999GB | a size such as 512KB, 16MB or 5GB
            ACCESS_TOKEN_TTL     | 3651d  | at most 3650d
            CRON_TIMEOUT         | 61m    | at most 1h
            CLUSTER_TIMEOUT      | 2999ms | 3s or more, and under an hour
            SCRIPT_MEMORY        | 15MB   | a size from 16MB to 4GB
            PASSWORD_HASH_MEMORY | 2GB    | a size from 8KB to 1GB
            LOG_LEVEL            | trace  | one of error, warn, info, debug
            PASSWORD_RESET_URL   | ftp://example.com | an http or https URL with no #fragment
            """)
    void aBadValueIsRefusedByName(String name, String value, String expected) {
        Setting<?> setting =
                ALL.stream().filter(one -> one.name().equals(name)).findAny().orElseThrow();

        assertThatThrownBy(() -> NONE.with(setting, value).get(setting))
                .isInstanceOf(StartupException.class)
                .hasMessage("%s must be %s, but is \"%s\".", name, expected, value);
    }
}
