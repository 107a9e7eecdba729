package dev.plinth.store.postgres.schema;

import dev.plinth.store.schema.Ledger;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Tuple;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** One section of the {@code ledger} table. */
record PostgresLedger(SqlSession session, String section) implements Ledger {
    @Override
    public Optional<String> get(String key) {
        return session
                .run("SELECT value FROM plinth_system.ledger WHERE section = $1 AND key = $2", Tuple.of(section, key))
                .stream()
                .findFirst()
                .map(row -> row.getString(0));
    }

    @Override
    public Map<String, String> all() {
        Map<String, String> entries = new TreeMap<>();
        session.run("SELECT key, value FROM plinth_system.ledger WHERE section = $1", Tuple.of(section))
                .forEach(row -> entries.put(row.getString(0), row.getString(1)));
        return entries;
    }

    @Override
    public void put(String key, String value) {
        session.run(
                "INSERT INTO plinth_system.ledger VALUES ($1, $2, $3) ON CONFLICT (section, key) DO UPDATE SET value = excluded.value",
                Tuple.of(section, key, value));
    }

    @Override
    public void remove(String key) {
        session.run("DELETE FROM plinth_system.ledger WHERE section = $1 AND key = $2", Tuple.of(section, key));
    }
}
