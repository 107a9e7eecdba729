package dev.plinth.store.postgres.connection;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.sql.connection.SystemTrust;
import io.vertx.core.Vertx;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.pgclient.ChannelBinding;
import io.vertx.pgclient.SslMode;
import io.vertx.pgclient.SslNegotiation;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** libpq's TLS keywords, with its defaults. Files are read again for each connection, so a renewed one is taken up. */
record PostgresTls(SslMode mode, ClientSSLOptions options, SslNegotiation negotiation, ChannelBinding channelBinding) {
    private static final String[] VERSIONS = {"TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"};
    private static final Set<SslMode> OPTIONAL = Set.of(SslMode.DISABLE, SslMode.ALLOW, SslMode.PREFER);

    static PostgresTls take(Keywords keywords) {
        Optional<String> authority = keywords.take("sslrootcert");
        boolean system = authority.equals(Optional.of("system"));
        SslMode mode = mode(keywords, system);
        SslNegotiation negotiation = SslNegotiation.of(
                keywords.oneOf("sslnegotiation", "postgres", "direct").orElse("postgres"));
        ChannelBinding binding = ChannelBinding.of(keywords.oneOf("channel_binding", "disable", "prefer", "require")
                .orElse("prefer"));
        if (negotiation == SslNegotiation.DIRECT && OPTIONAL.contains(mode) && mode != SslMode.DISABLE) {
            throw new StartupException("sslnegotiation=direct in DATABASE_URL needs sslmode=require or stronger.");
        }
        if (binding == ChannelBinding.REQUIRE && OPTIONAL.contains(mode) && mode != SslMode.DISABLE) {
            mode = SslMode.REQUIRE;
        }
        ClientSSLOptions options =
                new ClientSSLOptions().setHostnameVerificationAlgorithm(mode == SslMode.VERIFY_FULL ? "HTTPS" : "");
        if (authority.isPresent() && !system) {
            options.setTrustOptions(new PemTrustOptions().addCertPath(authority.get()));
        } else if (mode == SslMode.VERIFY_FULL) {
            options.setTrustOptions(SystemTrust.authorities());
        } else if (mode == SslMode.VERIFY_CA) {
            throw new StartupException("sslmode=verify-ca in DATABASE_URL needs sslrootcert. Or use verify-full.");
        } else {
            options.setTrustAll(true);
        }
        keywords.take("sslcrl").filter(_ -> !options.isTrustAll()).ifPresent(options::addCrlPath);
        options.setEnabledSecureTransportProtocols(versions(keywords));
        identify(keywords, options);
        keywords.refuse("sslcrldir", "give the revocation list as one file, in sslcrl");
        keywords.refuse("sslpassword", "give sslkey with no passphrase");
        keywords.refuse("sslkeylogfile", "Plinth does not write out TLS keys");
        return new PostgresTls(mode, options, negotiation, binding);
    }

    /** Whether to use TLS, for each try in turn. */
    List<Boolean> tries() {
        return switch (mode) {
            case DISABLE -> List.of(false);
            case ALLOW -> List.of(false, true);
            case PREFER -> List.of(true, false);
            case REQUIRE, VERIFY_CA, VERIFY_FULL -> List.of(true);
        };
    }

    /** Otherwise a mistyped path would only show as a failed handshake, and under {@code prefer} as plain text. Blocks. */
    void requireReadableFiles(Vertx vertx) {
        if (mode == SslMode.DISABLE) {
            return;
        }
        try {
            if (options.getTrustOptions() != null) {
                options.getTrustOptions().copy().getTrustManagerFactory(vertx);
            }
            if (options.getKeyCertOptions() != null) {
                options.getKeyCertOptions().copy().getKeyManagerFactory(vertx);
            }
            options.getCrlPaths().forEach(vertx.fileSystem()::readFileBlocking);
        } catch (Exception unreadable) {
            throw new StartupException(
                    "Cannot read a PEM file in sslrootcert, sslcert, sslkey or sslcrl of DATABASE_URL: "
                            + unreadable.getMessage(),
                    unreadable);
        }
    }

    /** Anyone can get a certificate from a public authority, so with those the name is always checked too. */
    private static SslMode mode(Keywords keywords, boolean system) {
        boolean required = keywords.oneOf("requiressl", "0", "1").equals(Optional.of("1"));
        required |= keywords.oneOf("ssl", "true").isPresent();
        SslMode mode = SslMode.of(
                keywords.oneOf("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full")
                        .orElse(required ? "require" : "prefer"));
        if (system && mode == SslMode.DISABLE) {
            throw new StartupException("DATABASE_URL cannot have sslrootcert=system with sslmode=disable.");
        }
        return system ? SslMode.VERIFY_FULL : mode;
    }

    private static Set<String> versions(Keywords keywords) {
        List<String> all = List.of(VERSIONS);
        int oldest =
                all.indexOf(keywords.oneOf("ssl_min_protocol_version", VERSIONS).orElse("TLSv1.2"));
        int newest =
                all.indexOf(keywords.oneOf("ssl_max_protocol_version", VERSIONS).orElse("TLSv1.3"));
        if (oldest > newest) {
            throw new StartupException("DATABASE_URL has ssl_max_protocol_version below ssl_min_protocol_version.");
        }
        return Set.copyOf(all.subList(oldest, newest + 1));
    }

    private static void identify(Keywords keywords, ClientSSLOptions options) {
        Optional<String> certificate = keywords.take("sslcert");
        Optional<String> key = keywords.take("sslkey");
        if (certificate.isPresent() != key.isPresent()) {
            throw new StartupException("DATABASE_URL needs sslcert and sslkey together.");
        }
        boolean sent = keywords.oneOf("sslcertmode", "allow", "disable")
                .orElse("allow")
                .equals("allow");
        if (sent && certificate.isPresent() && key.isPresent()) {
            options.setKeyCertOptions(
                    new PemKeyCertOptions().addCertPath(certificate.get()).addKeyPath(key.get()));
        }
    }
}
