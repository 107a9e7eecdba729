package dev.plinth.store.mysql;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.Store;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.records.MySqlRecordStore;
import dev.plinth.store.mysql.schema.MySqlSchemaStore;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.sqlclient.SqlConnection;
import java.util.Set;

/** An open MySQL or MariaDB server. */
public final class MySqlStore implements Store {
    private final MySqlConnections connections;
    private final MySqlWriteSql writes;
    private final RecordStore records;

    private MySqlStore(StoreSettings settings, MySqlConnections connections, MySqlWriteSql writes) {
        this.records = new MySqlRecordStore(settings, connections, writes);
        this.connections = connections;
        this.writes = writes;
    }

    /** Connects, and prepares an empty database. Blocks, and throws a {@link StartupException} with the reason. */
    public static Store open(Vertx vertx, StoreSettings settings) {
        MySqlConnections connections = new MySqlConnections(vertx, Admission.withReserve(settings));
        Future<SqlConnection> connected = connections.schemaPool().getConnection();
        connected.otherwiseEmpty().await();
        if (connected.failed()) {
            throw cannotUse(connections, connected.cause());
        }
        try {
            return new MySqlStore(
                    settings,
                    connections,
                    MySqlBootstrap.prepare(connected.result(), new MySqlNames(connections.database())));
        } catch (PlinthException refused) {
            throw cannotUse(connections, refused);
        } finally {
            connected.result().close();
        }
    }

    @Override
    public RecordStore records() {
        return records;
    }

    @Override
    public SchemaStore schema() {
        return new MySqlSchemaStore(connections.schemaPool(), writes);
    }

    @Override
    public Set<Capability> lacks() {
        return Set.of();
    }

    @Override
    public Future<Void> close() {
        return connections.close();
    }

    private static StartupException cannotUse(MySqlConnections connections, Throwable cause) {
        return StoreErrors.unusable(connections.describe(), MySqlErrors.message(cause), cause);
    }
}
