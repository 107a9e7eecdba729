package dev.plinth.store.sql.connection;

import dev.plinth.core.error.StartupException;
import io.vertx.core.net.TrustOptions;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import javax.net.ssl.TrustManagerFactory;

/** The certificate authorities that Java trusts by default. The drivers verify only when they are given some. */
public final class SystemTrust {
    private SystemTrust() {}

    public static TrustOptions authorities() {
        try {
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init((KeyStore) null);
            return TrustOptions.wrap(factory);
        } catch (GeneralSecurityException unreadable) {
            throw new StartupException(
                    "Cannot read the system's certificates. Name an authority's file in DATABASE_URL.", unreadable);
        }
    }
}
