package dev.plinth.store.open;

import dev.plinth.core.replica.Replica;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import dev.plinth.store.read.Reader;
import dev.plinth.store.schema.SchemaStore;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Any store, with its writes refused before they reach the server, which may or may not refuse them itself. */
public record ReadOnlyStore(Store store, Replica replica) implements Store {
    @Override
    public RecordStore records() {
        return new Records(store.records(), replica);
    }

    @Override
    public SchemaStore schema() {
        return new Schema(store.schema(), replica);
    }

    @Override
    public Set<Capability> lacks() {
        return store.lacks();
    }

    @Override
    public Future<Void> close() {
        return store.close();
    }

    private record Schema(SchemaStore schema, Replica replica) implements SchemaStore {
        @Override
        public Catalog load(Catalog known) {
            return schema.load(known);
        }

        @Override
        public <T> T change(Function<SchemaTransaction, T> work) {
            throw replica.readOnly();
        }
    }

    /** Vetting a view's SQL creates a temporary one, so that counts as a write. */
    private record Views(Replica replica) implements SqlViews {
        @Override
        public List<Column> describe(SqlView view) {
            throw replica.readOnly();
        }

        @Override
        public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
            throw replica.readOnly();
        }
    }

    /** The outbox and the statements are written only by the relay, upkeep and cron, which a replica does not run. */
    private record Records(RecordStore records, Replica replica) implements RecordStore {
        @Override
        public Reader openReader() {
            return records.openReader();
        }

        @Override
        public Reader openCommittedReader() {
            return records.openCommittedReader();
        }

        @Override
        public <T> T transact(TableUse use, IsolationLevel level, Function<Transaction, T> work) {
            throw replica.readOnly();
        }

        @Override
        public <T> T readConsistently(Function<Reader, T> work) {
            return records.readConsistently(work);
        }

        @Override
        public StoreSettings settings() {
            return records.settings();
        }

        @Override
        public SqlViews views() {
            return new Views(replica);
        }

        @Override
        public SqlStatements statements() {
            return records.statements();
        }

        @Override
        public Outbox outbox() {
            return records.outbox();
        }

        @Override
        public Future<Void> ping() {
            return records.ping();
        }
    }
}
