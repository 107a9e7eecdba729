package dev.plinth.store.schema;

import java.util.Map;
import java.util.Optional;

/** Notes that commit together with a schema change: what has run, and what is waiting to. */
public interface Ledger {
    Optional<String> get(String key);

    /** In the order of their keys. */
    Map<String, String> all();

    void put(String key, String value);

    void remove(String key);
}
