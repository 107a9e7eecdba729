package dev.plinth.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuthSettingsTest {
    @TempDir
    private Path folder;

    @Test
    void makesASecretOnceAndKeepsItForItsOwnerAlone() throws IOException {
        String secret = read("").secret().current();
        assertThat(read("").secret().current()).isEqualTo(secret).hasSizeGreaterThanOrEqualTo(32);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("jwt-secret"))))
                .isEqualTo("rw-------");
    }

    @ParameterizedTest
    @CsvSource({
        "CLUSTER_MEMBERS=127.0.0.1:5701, JWT_SECRET",
        "CLUSTER_DNS=plinth JWT_SECRET=short, JWT_SECRET",
        "ADMIN_EMAIL=a@example.com, ADMIN_PASSWORD",
        "ADMIN_EMAIL=nobody ADMIN_PASSWORD=long-enough, ADMIN_EMAIL",
        "ACCESS_TOKEN_TTL=soon, ACCESS_TOKEN_TTL",
        "AUDIT_RETENTION=999999d, AUDIT_RETENTION",
        "PASSWORD_HASH_MEMORY=19, PASSWORD_HASH_MEMORY",
        "AUTH_RATE_LIMIT_PER_HOUR=-1, AUTH_RATE_LIMIT_PER_HOUR",
        "SMTP_HOST=localhost, MAIL_FROM",
        "SMTP_HOST=localhost MAIL_FROM=a@example.com SMTP_SECURITY=maybe, SMTP_SECURITY",
        "SMTP_HOST=localhost MAIL_FROM=a@example.com SERVER_HOST=0.0.0.0, PUBLIC_URL",
        "SMTP_HOST=localhost MAIL_FROM=a@example.com PUBLIC_URL=example.com, PUBLIC_URL",
        "OAUTH_GOOGLE_CLIENT_ID=id, OAUTH_GOOGLE_CLIENT_SECRET",
        "OAUTH_PROVIDERS=corp, OAUTH_CORP_ISSUER"
    })
    void aBadSettingStopsTheStartAndIsNamed(String settings, String named) {
        assertThatThrownBy(() -> read(settings))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(named);
    }

    private AuthSettings read(String assignments) {
        Map<String, String> values = new HashMap<>(Map.of("DATA_DIR", folder.toString()));
        Pattern.compile("(\\w+)=(\\S+)")
                .matcher(assignments)
                .results()
                .forEach(pair -> values.put(pair.group(1), pair.group(2)));
        return AuthSettings.from(new Settings(values));
    }
}
