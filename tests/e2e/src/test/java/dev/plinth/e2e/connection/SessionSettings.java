package dev.plinth.e2e.connection;

import dev.plinth.store.postgres.connection.PostgresConnections;
import io.vertx.sqlclient.Tuple;
import java.util.List;

/** What PostgreSQL says of the settings under which a statement of Plinth's runs. */
final class SessionSettings {
    private SessionSettings() {}

    static List<String> of(PostgresConnections connections, String... names) {
        return connections
                .pool()
                .preparedQuery("SELECT current_setting(name) FROM unnest($1::text[]) AS name")
                .execute(Tuple.tuple().addArrayOfString(names))
                .await()
                .stream()
                .map(row -> row.getString(0))
                .toList();
    }
}
