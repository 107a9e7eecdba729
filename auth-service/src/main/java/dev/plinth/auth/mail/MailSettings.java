package dev.plinth.auth.mail;

import static dev.plinth.core.settings.SettingRegistry.EMAIL_VERIFICATION_URL;
import static dev.plinth.core.settings.SettingRegistry.MAIL_FROM;
import static dev.plinth.core.settings.SettingRegistry.PASSWORD_RESET_URL;
import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;
import static dev.plinth.core.settings.SettingRegistry.SERVER_HOST;
import static dev.plinth.core.settings.SettingRegistry.SERVER_PORT;
import static dev.plinth.core.settings.SettingRegistry.SMTP_HOST;
import static dev.plinth.core.settings.SettingRegistry.SMTP_PASSWORD;
import static dev.plinth.core.settings.SettingRegistry.SMTP_PORT;
import static dev.plinth.core.settings.SettingRegistry.SMTP_SECURITY;
import static dev.plinth.core.settings.SettingRegistry.SMTP_USERNAME;

import dev.plinth.auth.storage.Email;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.SettingType;
import dev.plinth.core.settings.Settings;
import io.vertx.ext.mail.MailConfig;
import io.vertx.ext.mail.StartTLSOptions;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/**
 * How mail is sent, and where its links lead.
 *
 * @param resetUrl never taken from a request, whose Host header a stranger chooses
 */
public record MailSettings(MailConfig server, String from, String resetUrl, String verificationUrl) {
    private static final int CONNECT_MILLIS = 10_000;
    private static final int IDLE_SECONDS = 30;

    /** All that the client knows but XOAUTH2, which it would try first, with the password for a token. */
    private static final String PASSWORD_MECHANISMS = "NTLM DIGEST-MD5 CRAM-SHA256 CRAM-SHA1 CRAM-MD5 LOGIN PLAIN";

    /** Empty unless a mail server is set. */
    public static Optional<MailSettings> from(Settings settings) {
        return settings.get(SMTP_HOST).map(host -> {
            String base = publicUrl(settings);
            return new MailSettings(
                    server(host, settings),
                    sender(settings),
                    settings.get(PASSWORD_RESET_URL).orElse(base + MailLinkContract.RESET_PAGE),
                    settings.get(EMAIL_VERIFICATION_URL).orElse(base + MailLinkContract.VERIFICATION_PAGE));
        });
    }

    private static MailConfig server(String host, Settings settings) {
        MailConfig config = new MailConfig().setHostname(host);
        switch (settings.get(SMTP_SECURITY)) {
            case STARTTLS -> config.setStarttls(StartTLSOptions.REQUIRED);
            case TLS -> config.setSsl(true);
            case NONE -> config.setStarttls(StartTLSOptions.DISABLED);
        }
        config.setPort(settings.get(SMTP_PORT))
                .setHostnameVerificationAlgorithm("HTTPS")
                .setOwnHostname(URI.create(publicUrl(settings)).getHost())
                .setAuthMethods(PASSWORD_MECHANISMS)
                .setKeepAlive(false)
                .setConnectTimeout(CONNECT_MILLIS)
                .setIdleTimeout(IDLE_SECONDS);
        settings.get(SMTP_USERNAME)
                .ifPresent(name -> config.setUsername(name).setPassword(settings.get(SMTP_PASSWORD)));
        return config;
    }

    private static String sender(Settings settings) {
        String from = settings.get(MAIL_FROM).orElse("");
        if (Email.parse(from.replaceFirst("^[^<>\\p{Cntrl}]*<(.*)>$", "$1")).isEmpty()) {
            throw settings.invalid(MAIL_FROM, "the address that mail is sent from, such as Shop <shop@example.com>");
        }
        return from;
    }

    private static String publicUrl(Settings settings) {
        if (!settings.isSet(PUBLIC_URL) && !List.of("127.0.0.1", "localhost").contains(settings.get(SERVER_HOST))) {
            throw new StartupException(
                    "PUBLIC_URL must be set along with SMTP_HOST, since mail carries links to this server.");
        }
        return settings.getAs(PUBLIC_URL, SettingType.WEB_URL)
                .orElseGet(() -> "http://localhost:" + settings.get(SERVER_PORT))
                .replaceFirst("/+$", "");
    }
}
