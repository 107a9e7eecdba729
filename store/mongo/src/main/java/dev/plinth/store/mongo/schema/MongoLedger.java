package dev.plinth.store.mongo.schema;

import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.schema.Ledger;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One section of the notes. It is read once, and what is written waits in memory for the commit. */
final class MongoLedger implements Ledger {
    private final String section;
    private final Map<String, String> notes;
    private final Set<String> changed = new HashSet<>();

    MongoLedger(String section, Map<String, String> notes) {
        this.section = section;
        this.notes = notes;
    }

    @Override
    public Optional<String> get(String key) {
        return Optional.ofNullable(notes.get(key));
    }

    @Override
    public Map<String, String> all() {
        return new TreeMap<>(notes);
    }

    @Override
    public void put(String key, String value) {
        notes.put(key, value);
        changed.add(key);
    }

    @Override
    public void remove(String key) {
        if (notes.remove(key) != null) {
            changed.add(key);
        }
    }

    Stream<CatalogEntries.Entry> changes() {
        return changed.stream()
                .map(key -> new CatalogEntries.Entry(CatalogEntries.LEDGER + section, key, notes.get(key)));
    }
}
