package dev.plinth.auth.mail;

import dev.plinth.auth.settings.WebAddress;
import dev.plinth.auth.storage.Email;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.ext.mail.MailConfig;
import io.vertx.ext.mail.StartTLSOptions;
import java.net.URI;
import java.util.List;
import java.util.Locale;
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
        return settings.text("SMTP_HOST").map(host -> {
            String base = publicUrl(settings);
            return new MailSettings(
                    server(host.strip(), settings),
                    sender(settings),
                    WebAddress.setting(settings, "PASSWORD_RESET_URL", base + MailLinkContract.RESET_PAGE),
                    WebAddress.setting(settings, "EMAIL_VERIFICATION_URL", base + MailLinkContract.VERIFICATION_PAGE));
        });
    }

    private static MailConfig server(String host, Settings settings) {
        MailConfig config = new MailConfig().setHostname(host);
        int usualPort =
                switch (settings.text("SMTP_SECURITY", "starttls").strip().toLowerCase(Locale.ROOT)) {
                    case "starttls" -> {
                        config.setStarttls(StartTLSOptions.REQUIRED);
                        yield 587;
                    }
                    case "tls" -> {
                        config.setSsl(true);
                        yield 465;
                    }
                    case "none" -> {
                        config.setStarttls(StartTLSOptions.DISABLED);
                        yield 25;
                    }
                    default -> throw settings.invalid("SMTP_SECURITY", "starttls, tls or none");
                };
        config.setPort(settings.integer("SMTP_PORT", usualPort, 1, 65_535))
                .setHostnameVerificationAlgorithm("HTTPS")
                .setOwnHostname(URI.create(publicUrl(settings)).getHost())
                .setAuthMethods(PASSWORD_MECHANISMS)
                .setKeepAlive(false)
                .setConnectTimeout(CONNECT_MILLIS)
                .setIdleTimeout(IDLE_SECONDS);
        settings.text("SMTP_USERNAME")
                .ifPresent(name -> config.setUsername(name).setPassword(settings.text("SMTP_PASSWORD", "")));
        return config;
    }

    private static String sender(Settings settings) {
        String from = settings.text("MAIL_FROM", "").strip();
        if (Email.parse(from.replaceFirst("^[^<>\\p{Cntrl}]*<(.*)>$", "$1")).isEmpty()) {
            throw settings.invalid("MAIL_FROM", "the address that mail is sent from, such as Shop <shop@example.com>");
        }
        return from;
    }

    private static String publicUrl(Settings settings) {
        if (settings.text("PUBLIC_URL").isEmpty()
                && !List.of("127.0.0.1", "localhost").contains(settings.text("SERVER_HOST", "localhost"))) {
            throw new StartupException(
                    "PUBLIC_URL must be set along with SMTP_HOST, since mail carries links to this server.");
        }
        return WebAddress.setting(
                        settings, "PUBLIC_URL", "http://localhost:" + settings.integer("SERVER_PORT", 1105, 0, 65_535))
                .replaceFirst("/+$", "");
    }
}
