package dev.plinth.auth;

import static dev.plinth.core.settings.SettingRegistry.ALLOW_REGISTRATION;
import static dev.plinth.core.settings.SettingRegistry.AUDIT_RETENTION;

import dev.plinth.auth.account.FirstAdmin;
import dev.plinth.auth.attempt.AttemptLimits;
import dev.plinth.auth.mail.MailSettings;
import dev.plinth.auth.oauth.ProviderSettings;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.session.SessionPolicy;
import dev.plinth.auth.token.SigningSecret;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Everything that the operator can set about accounts, read and checked before the service starts. */
record AuthSettings(
        SigningSecret secret,
        boolean master,
        Optional<FirstAdmin.Configured> firstAdmin,
        boolean registration,
        PasswordHasher.Policy passwords,
        SessionPolicy sessions,
        AttemptLimits attempts,
        Duration auditRetention,
        Optional<MailSettings> mail,
        List<ProviderSettings> providers) {

    /** Blocks, since the secret may be in a file. */
    static AuthSettings from(Settings settings) {
        return new AuthSettings(
                SigningSecret.load(settings),
                Replica.isMaster(settings),
                FirstAdmin.Configured.from(settings),
                settings.get(ALLOW_REGISTRATION),
                PasswordHasher.Policy.from(settings),
                SessionPolicy.from(settings),
                AttemptLimits.from(settings),
                settings.get(AUDIT_RETENTION),
                MailSettings.from(settings),
                ProviderSettings.from(settings));
    }
}
