package dev.plinth.store.mysql.schema;

import static java.util.Objects.requireNonNull;

import dev.plinth.store.schema.Ledger;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** One section of the ledger, with the edits that wait for the commit. A key may be longer than an index allows, so its digest is the key. */
final class MySqlLedger implements Ledger {
    private final SchemaSession session;
    private final String section;
    private final Map<String, Optional<String>> edits = new HashMap<>();

    MySqlLedger(SchemaSession session, String section) {
        this.session = session;
        this.section = section;
    }

    @Override
    public Optional<String> get(String key) {
        Optional<String> edited = edits.get(key);
        return edits.containsKey(key)
                ? requireNonNull(edited)
                : session
                        .own("SELECT value FROM @ledger WHERE section = ? AND digest = SHA2(?, 256)", section, key)
                        .stream()
                        .findFirst()
                        .map(row -> row.getString(0));
    }

    @Override
    public Map<String, String> all() {
        Map<String, String> entries = new TreeMap<>();
        session.own("SELECT name, value FROM @ledger WHERE section = ?", section)
                .forEach(row -> entries.put(row.getString(0), row.getString(1)));
        edits.forEach((key, value) -> entries.compute(key, (_, _) -> value.orElse(null)));
        return entries;
    }

    @Override
    public void put(String key, String value) {
        edits.put(key, Optional.of(value));
    }

    @Override
    public void remove(String key) {
        edits.put(key, Optional.empty());
    }

    void write() {
        edits.forEach((key, edit) -> edit.ifPresentOrElse(
                value -> session.own("REPLACE INTO @ledger VALUES (?, SHA2(?, 256), ?, ?)", section, key, key, value),
                () -> session.own("DELETE FROM @ledger WHERE section = ? AND digest = SHA2(?, 256)", section, key)));
    }
}
