package dev.plinth.functions.secret;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.contract.scripts.ScriptSecretsContract;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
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
    private final EnabledScripts<StoredSecret, Environment> table;
    private final SequencedSet<String> masked = new LinkedHashSet<>();
    private Set<StoredSecret> rows = Set.of();
    private volatile @Nullable Environment newest;
    private volatile SecretMask mask = new SecretMask(List.of());

    /**
     * The secrets at one moment. It stays the same object until one of them changes.
     *
     * @param unreadable the names of those that are under a key which this server lacks
     */
    public record Environment(Map<String, String> values, List<String> unreadable) {
        static final Environment EMPTY = new Environment(Map.of(), List.of());

        @Override
        public String toString() {
            return "the secrets " + values.keySet();
        }
    }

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

    /** Blocks when the copy must be read again. If the database does not answer in time, the last copy serves. */
    public Environment current() {
        Future<Environment> read = table.current();
        if (read.succeeded()) {
            return read.result();
        }
        Environment last = newest;
        return (last == null
                        ? read
                        : read.timeout(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                                .otherwise(last))
                .await();
    }

    /** See {@link SecretMask}. Does not block. */
    public String mask(String text) {
        return mask.apply(text);
    }

    private synchronized Environment open(List<StoredSecret> stored) {
        Environment last = newest;
        if (last != null && rows.equals(Set.copyOf(stored))) {
            return last;
        }
        Map<String, String> values = new TreeMap<>();
        List<String> unreadable = new ArrayList<>();
        for (StoredSecret secret : stored) {
            secret.open(cipher)
                    .ifPresentOrElse(value -> values.put(secret.name(), value), () -> unreadable.add(secret.name()));
        }
        values.values().forEach(masked::addLast);
        while (masked.size() > MOST_MASKED) {
            masked.removeFirst();
        }
        mask = new SecretMask(masked);
        rows = Set.copyOf(stored);
        Environment opened = new Environment(Collections.unmodifiableMap(values), List.copyOf(unreadable));
        newest = opened;
        return opened;
    }
}
