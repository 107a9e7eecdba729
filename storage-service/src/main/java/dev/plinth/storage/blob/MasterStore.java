package dev.plinth.storage.blob;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.replica.ReplicaTokens;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Clock;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** On a replica, the blobs on the master's disk, fetched from it. */
final class MasterStore implements BlobStore {
    private static final Logger log = LoggerFactory.getLogger(MasterStore.class);
    private static final int CONNECT_MILLIS = 5_000;
    private static final int SILENCE_MILLIS = 30_000;

    private final Clock clock;
    private final Replica replica;

    MasterStore(Clock clock, Replica replica) {
        this.clock = clock;
        this.replica = replica;
    }

    @Override
    public void put(UUID key, InputStream content) {
        throw replica.readOnly();
    }

    @Override
    public void read(UUID key, long from, long length, OutputStream target) {
        try (InputStream content = open(key, from, length)) {
            if (BlobStores.copy(content, target, length) < length) {
                throw replica.masterUnreachable();
            }
        } catch (IOException failure) {
            log.warn("A file could not be fetched from the master: {}", failure.toString());
            throw replica.masterUnreachable();
        }
    }

    @Override
    public void delete(UUID key) {
        throw replica.readOnly();
    }

    @Override
    public void close() {}

    /** The JDK's older client, since only that one gives up on a body that stalls. */
    private InputStream open(UUID key, long from, long length) throws IOException {
        URI blob =
                URI.create(replica.masterUrl() + "/api/replica/blobs/" + key + "?from=" + from + "&length=" + length);
        HttpURLConnection connection = (HttpURLConnection) blob.toURL().openConnection();
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout(SILENCE_MILLIS);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty(ReplicaTokens.HEADER, replica.token(clock));
        int status = connection.getResponseCode();
        if (status != HttpURLConnection.HTTP_OK) {
            connection.disconnect();
            throw ErrorCode.UNAVAILABLE.because(
                    "The master did not give the file's bytes; it answered " + status + ".");
        }
        return connection.getInputStream();
    }
}
