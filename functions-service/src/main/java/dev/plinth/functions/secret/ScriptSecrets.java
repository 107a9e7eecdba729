package dev.plinth.functions.secret;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.contract.scripts.ScriptSecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** This node's copy of the secrets, from which scripts get {@code ctx.env}. Any thread may use it. */
public final class ScriptSecrets {
    /** Announcements reach every node of a cluster, so there this matters only when one is lost. */
    private static final Duration LIFETIME = Duration.ofSeconds(5);

    private static final Duration LIFETIME_ON_REPLICA = Duration.ofMillis(500);

    /** A before-hook holds a connection while it waits, and so may be what the read is waiting for. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

    /** A run that began before a change may still log the earlier value. */
    private static final int MOST_MASKED = 2 * SecretsVerticle.MOST_SECRETS;

    private final FieldCipher cipher;
    private final EnabledScripts<StoredSecret, byte[]> table;
    private final SequencedSet<String> masked = new LinkedHashSet<>();
    private Set<StoredSecret> rows = Set.of();
    private volatile byte @Nullable [] newest;
    private volatile SecretMask mask = new SecretMask(List.of());

    public ScriptSecrets(Bus bus, Settings settings) {
        this.cipher = FieldCipher.from(settings);
        this.table = EnabledScripts.ofAll(
                bus,
                ScriptSecretsContract.TABLE,
                Replica.isMaster(settings) ? LIFETIME : LIFETIME_ON_REPLICA,
                StoredSecret[].class,
                this::open);
    }

    public Future<?> start() {
        return table.listen();
    }

    /**
     * A JSON object of the values, with null for one that is under a key which this server lacks. Blocks when the copy
     * must be read again. If the database does not answer in time, the last copy serves.
     */
    public byte[] environment() {
        Future<byte[]> read = table.current();
        if (read.succeeded()) {
            return read.result();
        }
        byte[] last = newest;
        return (last == null
                        ? read.recover(ScriptSecrets::noneWithoutTable)
                        : read.timeout(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                                .otherwise(last))
                .await();
    }

    /** See {@link SecretMask}. Does not block. */
    public String mask(String text) {
        return mask.apply(text);
    }

    /** During an upgrade, the schema service or the master may be too old to have made the table. */
    private static Future<byte[]> noneWithoutTable(Throwable failure) {
        return PlinthException.hasCode(failure, ErrorCode.TABLE_NOT_FOUND)
                ? Future.succeededFuture(Json.bytes(Json.object()))
                : Future.failedFuture(failure);
    }

    private synchronized byte[] open(List<StoredSecret> stored) {
        byte[] last = newest;
        if (last != null && rows.equals(Set.copyOf(stored))) {
            return last;
        }
        ObjectNode values = Json.object();
        for (StoredSecret secret : stored) {
            Optional<String> value = secret.open(cipher);
            values.put(secret.name(), value.orElse(null));
            value.ifPresent(masked::addLast);
        }
        while (masked.size() > MOST_MASKED) {
            masked.removeFirst();
        }
        mask = new SecretMask(masked);
        rows = Set.copyOf(stored);
        byte[] opened = Json.bytes(values);
        newest = opened;
        return opened;
    }
}
