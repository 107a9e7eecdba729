package dev.plinth.store.mongo.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import dev.plinth.core.error.StartupException;
import dev.plinth.store.StoreSettings;
import io.vertx.core.Vertx;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.bson.UuidRepresentation;

/**
 * Turns {@code DATABASE_URL} into the driver's settings. The Java driver ignores the options that name PEM files, so
 * they are read here, and mean what they do to mongosh.
 */
final class MongoAddress {
    private static final String AUTHORITY = "tlscafile";
    private static final String CERTIFICATE_AND_KEY = "tlscertificatekeyfile";

    private final ConnectionString address;
    private final Map<String, String> files = new HashMap<>();

    MongoAddress(String url) {
        try {
            this.address = new ConnectionString(takeFiles(url));
        } catch (IllegalArgumentException | MongoException malformed) {
            // The cause may quote the URL, password and all.
            throw malformed();
        }
        if (address.getDatabase() == null) {
            throw malformed();
        }
    }

    String database() {
        return requireNonNull(address.getDatabase());
    }

    /** The server as messages name it, with no credentials. */
    String describe() {
        return String.join(",", address.getHosts()) + "/" + database();
    }

    /** What Plinth's guarantees rest on is set last, so that the URL cannot weaken it. */
    MongoClientSettings settings(Vertx vertx, StoreSettings store, int poolSize, Duration longestCommand) {
        long silence = Math.min(longestCommand.plus(store.heartbeatTimeout()).toMillis(), Integer.MAX_VALUE);
        long wait = store.poolWait().toMillis();
        return MongoClientSettings.builder()
                .applicationName("plinth")
                .transportSettings(MongoChannel.transport())
                .applyToClusterSettings(cluster -> cluster.serverSelectionTimeout(wait, TimeUnit.MILLISECONDS))
                .applyToSocketSettings(socket -> socket.readTimeout(silence, TimeUnit.MILLISECONDS))
                .applyToConnectionPoolSettings(pool ->
                        pool.maxConnectionLifeTime(store.connectionLifetime().toMillis(), TimeUnit.MILLISECONDS))
                .applyConnectionString(address)
                .applyToConnectionPoolSettings(
                        pool -> pool.minSize(0).maxSize(poolSize).maxWaitTime(wait, TimeUnit.MILLISECONDS))
                .applyToSslSettings(tls -> {
                    if (!files.isEmpty()) {
                        tls.enabled(true).context(tlsContext(vertx));
                    }
                })
                .uuidRepresentation(UuidRepresentation.STANDARD)
                .readPreference(ReadPreference.primary())
                .readConcern(ReadConcern.DEFAULT)
                .writeConcern(WriteConcern.MAJORITY
                        .withJournal(true)
                        .withWTimeout(store.statementTimeout().toMillis(), TimeUnit.MILLISECONDS))
                .build();
    }

    /** Gives the URL without the options that name files. */
    private String takeFiles(String url) {
        String[] parts = url.split("\\?", 2);
        List<String> kept = new ArrayList<>();
        for (String option : parts.length == 2 ? parts[1].split("&", -1) : new String[0]) {
            String[] pair = option.split("=", 2);
            String name = pair[0].toLowerCase(Locale.ROOT);
            if (pair.length == 2 && (name.equals(AUTHORITY) || name.equals(CERTIFICATE_AND_KEY))) {
                files.put(name, URLDecoder.decode(pair[1], UTF_8));
            } else if (option.equalsIgnoreCase("tlsAllowInvalidCertificates=true")) {
                throw new StartupException("DATABASE_URL cannot turn off the check of the server's certificate."
                        + " Give that certificate, or its authority's, in tlsCAFile.");
            } else {
                kept.add(option);
            }
        }
        return kept.isEmpty() ? parts[0] : parts[0] + "?" + String.join("&", kept);
    }

    private SSLContext tlsContext(Vertx vertx) {
        String authority = files.get(AUTHORITY);
        String own = files.get(CERTIFICATE_AND_KEY);
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    own == null
                            ? null
                            : new PemKeyCertOptions()
                                    .addCertPath(own)
                                    .addKeyPath(own)
                                    .getKeyManagerFactory(vertx)
                                    .getKeyManagers(),
                    authority == null
                            ? null
                            : new PemTrustOptions()
                                    .addCertPath(authority)
                                    .getTrustManagerFactory(vertx)
                                    .getTrustManagers(),
                    null);
            return context;
        } catch (Exception unreadable) {
            throw new StartupException(
                    "Cannot read the PEM file in tlsCAFile or tlsCertificateKeyFile of DATABASE_URL: "
                            + unreadable.getMessage(),
                    unreadable);
        }
    }

    private static StartupException malformed() {
        return new StartupException(
                "DATABASE_URL must look like mongodb://user:password@host:27017/database?replicaSet=rs0&tls=true,"
                        + " with a database, and with special characters in the password percent-encoded.");
    }
}
