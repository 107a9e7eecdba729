package dev.plinth.query.keys;

import static dev.plinth.core.settings.SettingRegistry.CLUSTER_DNS;
import static dev.plinth.core.settings.SettingRegistry.CLUSTER_MEMBERS;
import static dev.plinth.core.settings.SettingRegistry.ENCRYPTION_KEY_LOST;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Output;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Refuses a start under a key that is not the data's, before anything can be sealed with it. Blocks. */
public final class KeyCheck {
    private static final Logger log = LoggerFactory.getLogger(KeyCheck.class);
    private static final int SAMPLED_ROWS = 200;
    private static final String IF_LOST = " If a key is lost for good, start once with ENCRYPTION_KEY_LOST=true.";

    private final Clock clock;
    private final FieldCipher cipher;
    private final boolean master;
    private final boolean alone;
    private final boolean lost;
    private final Duration hold;

    /** What some real values say about the keys. */
    private static final class Sample {
        final Map<FieldCipher.Opener, String> firstPlaces = new HashMap<>();

        boolean has(FieldCipher.Opener opener) {
            return firstPlaces.containsKey(opener);
        }
    }

    public KeyCheck(Clock clock, Settings settings) {
        this.clock = clock;
        this.cipher = FieldCipher.from(settings);
        this.master = Replica.isMaster(settings);
        this.alone = master && !settings.isSet(CLUSTER_MEMBERS) && !settings.isSet(CLUSTER_DNS);
        this.lost = settings.get(ENCRYPTION_KEY_LOST);
        this.hold = KeyRotation.hold(settings);
    }

    /** Checks the keys against the database, and on a master notes there that this one is in use. */
    public void run(RecordStore store, Catalog catalog) {
        if (lost) {
            log.warn("ENCRYPTION_KEY_LOST is set, so any key is taken as the right one. Remove it after this start.");
        }
        KeysInUse known = store.readConsistently(reader -> KeysInUse.read(reader, catalog));
        List<String> missing = missing(known.fingerprints());
        boolean needsSample = known.fingerprints().isEmpty() || (alone && !missing.isEmpty());
        Sample sample = needsSample ? sample(store, catalog) : new Sample();
        if (known.fingerprints().isEmpty()) {
            requireSomeOpen(sample);
        }
        boolean nothingSealed = sample.firstPlaces.isEmpty()
                && SealedTable.encryptedColumns(catalog).isEmpty();
        List<String> dropped = lost || (alone && nothingSealed) ? missing : List.of();
        require(known.without(dropped).fingerprints());
        if (master && (cipher.hasKey() || !dropped.isEmpty())) {
            KeysInUse.update(store, catalog, clock, stored -> admit(stored.without(dropped), sample));
        }
    }

    /** Refuses unless this process has every one of the keys in use. */
    public void require(List<String> inUse) {
        refusal(inUse).ifPresent(reason -> {
            throw new StartupException(reason + IF_LOST);
        });
    }

    /** Why data under these keys cannot be served, if it cannot. */
    public Optional<String> refusal(List<String> inUse) {
        List<String> missing = missing(inUse);
        if (missing.isEmpty() || lost) {
            return Optional.empty();
        }
        String key = "key " + String.join(" and ", missing);
        if (!cipher.hasKey()) {
            return Optional.of("ENCRYPTION_KEY is not set, but the data is encrypted under " + key + ".");
        }
        return Optional.of(
                missing.size() < inUse.size()
                        ? "A rotation of ENCRYPTION_KEY has not finished: set ENCRYPTION_KEY_PREVIOUS to " + key
                                + ", which some of the data is under."
                        : "ENCRYPTION_KEY is wrong: the data is encrypted under " + key + ", and this is "
                                + cipher.fingerprint().orElseThrow()
                                + ". To change keys, give the old one as ENCRYPTION_KEY_PREVIOUS.");
    }

    /** Whether the operator has given up the values that do not open. */
    public boolean acceptsLoss() {
        return lost;
    }

    private List<String> missing(List<String> inUse) {
        List<String> own = Stream.concat(cipher.fingerprint().stream(), cipher.previousFingerprint().stream())
                .toList();
        return inUse.stream().filter(key -> !own.contains(key)).toList();
    }

    /** It checks again, since another node may have started meanwhile with another key. */
    private KeysInUse admit(KeysInUse stored, Sample sample) {
        require(stored.fingerprints());
        KeysInUse seen = sample.has(FieldCipher.Opener.PREVIOUS)
                ? stored.with(cipher.previousFingerprint().orElseThrow())
                : stored;
        return cipher.fingerprint()
                .map(key -> seen.sealingWith(key, clock.instant().plus(hold)))
                .orElse(seen);
    }

    /**
     * For data whose key was never recorded. It may be under two keys, and the server must then start so that a
     * rotation can repair it.
     */
    private void requireSomeOpen(Sample sample) {
        String place = sample.firstPlaces.get(FieldCipher.Opener.NEITHER);
        if (place == null) {
            return;
        }
        if (sample.firstPlaces.size() == 1 && !lost) {
            throw new StartupException(
                    cipher.hasKey()
                            ? "ENCRYPTION_KEY is wrong: it opens none of the encrypted values that were tried, such as "
                                    + place + ". To change keys, give the old one as ENCRYPTION_KEY_PREVIOUS." + IF_LOST
                            : "ENCRYPTION_KEY is not set, but " + place + " is encrypted." + IF_LOST);
        }
        log.warn(
                "Some encrypted values are under another key, such as {}. To mend them, start with that key as ENCRYPTION_KEY_PREVIOUS.",
                place);
    }

    /** The queues count only where no column has a value, since a wrong key may have written all that they hold. */
    private Sample sample(RecordStore store, Catalog catalog) {
        Sample sample = new Sample();
        for (SealedTable.Form form : List.of(SealedTable.Form.VALUES, SealedTable.Form.JSON)) {
            if (sample.firstPlaces.isEmpty()) {
                SealedTable.all(catalog).stream()
                        .filter(holder -> holder.form() == form)
                        .forEach(holder -> sampleBothEnds(store, catalog, holder, sample));
            }
        }
        return sample;
    }

    private void sampleBothEnds(RecordStore store, Catalog catalog, SealedTable holder, Sample sample) {
        Table table = holder.table();
        Condition filled = Condition.any(holder.columns().stream()
                .map(column -> Condition.not(new Condition.IsNull(column)))
                .toList());
        List<Output> outputs =
                Select.columns(table, table.columns(), filled, SAMPLED_ROWS).outputs();
        for (boolean descending : List.of(false, true)) {
            List<Order> order = table.key().stream()
                    .map(column -> new Order(ColumnPath.of(column), descending))
                    .toList();
            Select select = new Select(table, outputs, filled, order, 0, SAMPLED_ROWS, null);
            for (Object[] cells : read(store, select)) {
                Row row = new Row(table, cells);
                holder.columns()
                        .forEach(column -> holder.visit(row, column, catalog, (columnId, value) -> {
                            sample.firstPlaces.computeIfAbsent(
                                    cipher.openerOf(columnId, value), _ -> holder.place(row, column));
                            return value;
                        }));
            }
        }
    }

    /** A table that was damaged from outside must not keep the server from starting. */
    private static List<Object[]> read(RecordStore store, Select select) {
        try {
            return store.readConsistently(reader -> reader.select(select, RowBudget.page(PageSize.BYTES))
                            .await())
                    .rows();
        } catch (PlinthException unreadable) {
            log.warn(
                    "ENCRYPTION_KEY could not be tried on {}: {}",
                    select.table().name(),
                    unreadable.getMessage());
            return List.of();
        }
    }
}
