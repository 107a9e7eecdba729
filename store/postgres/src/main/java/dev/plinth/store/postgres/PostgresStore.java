package dev.plinth.store.postgres;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.Store;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.records.PostgresRecordStore;
import dev.plinth.store.postgres.schema.PostgresSchemaStore;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgException;
import java.util.Set;

/** An open PostgreSQL server. */
public final class PostgresStore implements Store {
    private final PostgresConnections connections;
    private final PostgresConnections schemaConnections;
    private final PostgresNames names;
    private final RecordStore records;

    private PostgresStore(
            PostgresConnections connections,
            PostgresConnections schemaConnections,
            PostgresNames names,
            RecordStore records) {
        this.records = records;
        this.schemaConnections = schemaConnections;
        this.connections = connections;
        this.names = names;
    }

    /** Connects, and prepares an empty database. Blocks, and throws a {@link StartupException} with the reason. */
    public static Store open(Vertx vertx, StoreSettings settings) {
        PostgresConnections connections = PostgresConnections.open(vertx, settings);
        try {
            PostgresNames names = PostgresBootstrap.prepare(connections);
            return new PostgresStore(
                    connections, connections.forSchema(), names, new PostgresRecordStore(vertx, connections, names));
        } catch (PgException | PlinthException refused) {
            connections.close();
            throw cannotUse(connections, refused);
        }
    }

    @Override
    public RecordStore records() {
        return records;
    }

    @Override
    public SchemaStore schema() {
        return new PostgresSchemaStore(schemaConnections, names);
    }

    @Override
    public Set<Capability> lacks() {
        return Set.of();
    }

    @Override
    public Future<Void> close() {
        return schemaConnections.close().eventually(connections::close);
    }

    private static StartupException cannotUse(PostgresConnections connections, Throwable cause) {
        return StoreErrors.unusable(connections.describe(), String.valueOf(cause.getMessage()), cause);
    }
}
